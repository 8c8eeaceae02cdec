/* A record as siegfried reports a file. */
#ifndef ASSAY_REPORT_EXPORT_SIEGFRIED_RESULT_H
#define ASSAY_REPORT_EXPORT_SIEGFRIED_RESULT_H

#include "report/export/droid/matches.h"

#define SIEGFRIED_TEXT_TYPE "text/plain" /* A record of this type has its encoding for a format. */

enum siegfried_field {
    SIEGFRIED_NAMESPACE,
    SIEGFRIED_ID,
    SIEGFRIED_FORMAT,
    SIEGFRIED_VERSION,
    SIEGFRIED_MIME,
    SIEGFRIED_CLASS,
    SIEGFRIED_BASIS,
    SIEGFRIED_WARNING,
    SIEGFRIED_FIELD_COUNT
};

/* A zeroed struct is empty, and may be filled again. It borrows from the record. */
struct siegfried_result {
    struct format_matches matches; /* none for an unknown file */
    struct buffer errors;
    struct buffer doubt; /* why the file is unknown */
    struct buffer basis;
    struct buffer mime;
    bool was_read;
    bool is_text;
};

void siegfried_take(struct siegfried_result *result, const struct record *record);
void siegfried_result_free(struct siegfried_result *result);

/* The fields of one entry of `matches`, until the next call. Returns false past the last. */
bool siegfried_match(struct siegfried_result *result, const struct record *record, size_t index,
                     const char *fields[SIEGFRIED_FIELD_COUNT]);

#endif
