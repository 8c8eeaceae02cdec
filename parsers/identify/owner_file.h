/* While a document is open, Microsoft Office keeps its user's name beside it, in a small file with the
 * document's extension. Many are left behind, and they are no damaged documents. */
#ifndef ASSAY_PARSERS_IDENTIFY_OWNER_FILE_H
#define ASSAY_PARSERS_IDENTIFY_OWNER_FILE_H

#include "parsers/core/module.h"

/* Sets the identity if the file is one. */
bool owner_file_identify(struct context *context, struct reader file);

#endif
