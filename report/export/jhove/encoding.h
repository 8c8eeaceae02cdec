/* A stream that takes UTF-8, and writes another encoding. */
#ifndef ASSAY_REPORT_EXPORT_JHOVE_ENCODING_H
#define ASSAY_REPORT_EXPORT_JHOVE_ENCODING_H

#include "report/export/jhove/tree.h"

#include <stdio.h>

/* Room for an encoding's name. */
struct output_encoding {
    char name[64];
};

/* The name that iconv and XML know, for one of theirs or of Java's. False if there is none. */
bool encoding_named(const char *name, struct output_encoding *encoding);

/* A character that the encoding lacks is written as the handler's syntax escapes it, and in text as "?".
 * Closing the stream leaves `output` open. NULL if there is no memory. */
FILE *encoding_open(const struct output_encoding *encoding, FILE *output, enum naming naming);

#endif
