/* One pass over a PostScript program, which is never run: its structuring comments, and as much of its syntax
 * as can be followed. It sets the properties that the comments give, and judges nothing. */
#ifndef ASSAY_PARSERS_FORMATS_POSTSCRIPT_PROGRAM_H
#define ASSAY_PARSERS_FORMATS_POSTSCRIPT_PROGRAM_H

#include "parsers/shared/markup/zeros.h"

#define POSTSCRIPT_LONGEST_LINE 255

struct postscript_program {
    /* The comments of the outermost document. */
    bool has_structure; /* a comment divides its body */
    bool has_bounding_box;
    bool awaits_trailer; /* a value in the header is "(atend)" */
    bool has_trailer;
    bool has_end; /* %%EOF */
    uint64_t declared_pages;
    uint64_t pages;

    uint64_t open_documents; /* those that it includes */
    uint64_t open_sections;  /* prologs, resources, data and the like */
    bool ends_with_marker;   /* no code follows the last %%EOF, whosever that is */
    bool ends_inside_line;
    char last_word[16]; /* of the code */

    /* Known only up to the first data that the program reads for itself. */
    bool is_followed;
    uint64_t open_procedures;
    uint64_t open_strings;

    bool has_binary; /* bytes that text does not have, zeros apart */
    struct zeroed_sectors zeros;
};

void postscript_read(struct context *context, struct reader code, struct postscript_program *program);

#endif
