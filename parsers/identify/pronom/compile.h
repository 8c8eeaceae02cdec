/* From the XML of DROID's files to the tables of an image. */
#ifndef ASSAY_PARSERS_IDENTIFY_PRONOM_COMPILE_H
#define ASSAY_PARSERS_IDENTIFY_PRONOM_COMPILE_H

#include "parsers/identify/pronom/image.h"

/* Free the draft in either case. */
bool compile_files(struct image_draft *draft, const struct signature_file files[SIGNATURE_FILE_KINDS],
                   struct messages *messages);

/* Adds the keys, posts and zones for the signatures that the draft holds so far. */
void compile_index(struct image_draft *draft);

/* Gives each choice its twin and its marks. */
void compile_marks(struct image_draft *draft);

#endif
