/* Our own limits. docs/formats/pdf.md lists them. */
#ifndef ASSAY_PARSERS_FORMATS_PDF_LIMITS_H
#define ASSAY_PARSERS_FORMATS_PDF_LIMITS_H

#include "io/base/span.h"

#define PDF_ENTRY_LIMIT 8388607U       /* cross-reference entries; as many as Annex C allows objects */
#define PDF_SECTION_LIMIT 20000U       /* cross-reference sections */
#define PDF_NESTING_LIMIT 500U         /* of arrays and dictionaries, and of name and number trees */
#define PDF_ITEM_LIMIT 4000000U        /* values in one object */
#define PDF_NAME_LIMIT 8000000U        /* distinct names */
#define PDF_LISTED_FILE_LIMIT 1000U    /* attachments and outside files whose names are read */
#define PDF_CONTENT_REPORT_LIMIT 1000U /* findings on one page's content; the next error ends its check */
#define PDF_FILTER_LIMIT 8U            /* filters of one stream */
#define PDF_STAGE_LIMIT                                                                \
    (2 * PDF_FILTER_LIMIT + 2) /* each with a predictor, after the source and a cipher \
                                */
#define PDF_OBJECT_LIMIT \
    (64 * MIB)                     /* an object's text, a decoded object stream, a token, a predictor's row */
#define PDF_IMAGE_LIMIT (96 * MIB) /* a coded image that must be copied to be checked */
#define PDF_POOL_LIMIT (512 * MIB) /* all parsed objects */

/* Bytes that filters may put out for one file. Deflate alone cannot pass a ratio of 1,032. */
#define PDF_WORK_BASE (512 * MIB)
#define PDF_WORK_RATIO 1100U

#endif
