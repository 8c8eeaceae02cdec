/* siegfried's outputs. */
#ifndef ASSAY_REPORT_EXPORT_SIEGFRIED_DOCUMENT_H
#define ASSAY_REPORT_EXPORT_SIEGFRIED_DOCUMENT_H

#include "report/export/droid/sheet.h"
#include "report/export/siegfried/result.h"

/* The release whose fields we give. */
#define SIEGFRIED_RELEASE "1.11.1"

enum siegfried_format {
    SIEGFRIED_YAML,
    SIEGFRIED_DROID,
    SIEGFRIED_JSON,
    SIEGFRIED_CSV
};

struct siegfried_header {
    const char *signature;
    const char *created;
    const char *details;
};

/* Set the first five, and zero the rest. */
struct siegfried_document {
    FILE *stream;
    enum siegfried_format format;
    enum digest_kind digest; /* DIGEST_COUNT for none */
    const char *digest_name;
    bool is_utc;

    struct siegfried_result result; /* these two are of the last file */
    struct buffer name;
    struct droid_sheet droid;
    struct map containers;
    struct json_writer json;
    struct buffer text;
    struct buffer hash;
};

void siegfried_begin(struct siegfried_document *document, const struct siegfried_header *header);

/* For DROID's format, the record's path is absolute. Returns false if the record is left out. */
bool siegfried_add_file(struct siegfried_document *document, const struct record *record);

/* Frees the document's memory. */
void siegfried_end(struct siegfried_document *document);

#endif
