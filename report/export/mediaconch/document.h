/* MediaConch's reports. Set the first four fields of a document, and zero the rest. */
#ifndef ASSAY_REPORT_EXPORT_MEDIACONCH_DOCUMENT_H
#define ASSAY_REPORT_EXPORT_MEDIACONCH_DOCUMENT_H

#include "report/export/mediaconch/checks.h"
#include "report/write/xml_writer.h"

/* From this verbosity on, what is found in passing is listed too. */
#define CONCH_FULL_VERBOSITY 5

enum conch_format {
    CONCH_SIMPLE,
    CONCH_TEXT,
    CONCH_XML,
    CONCH_HTML
};

struct conch_document {
    FILE *stream;
    enum conch_format format;
    unsigned verbosity;
    bool has_policies; /* whose outcomes take the place of the implementation checks */

    struct conch_checks checks;
    struct xml_writer xml;
    struct buffer text;
};

void conch_begin(struct conch_document *document);
void conch_add_file(struct conch_document *document, struct span path, const struct record *record);

/* Frees the document's memory. */
void conch_end(struct conch_document *document);

#endif
