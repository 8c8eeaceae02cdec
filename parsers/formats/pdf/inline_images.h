/* Inline images (ISO 32000-1, 8.9.7), which are checked as if they were image XObjects. */
#ifndef ASSAY_PARSERS_FORMATS_PDF_INLINE_IMAGES_H
#define ASSAY_PARSERS_FORMATS_PDF_INLINE_IMAGES_H

#include "parsers/formats/pdf/content_tokens.h"

/* More than tables 93 and 8 to 13 have use for. Further ones are passed over. */
#define INLINE_CONTAINERS_KEPT 12
#define INLINE_ITEMS_KEPT 16

/* It points into itself, and so must not move. */
struct pdf_inline_image {
    struct pdf_node node; /* a stream, owned by the content stream's object */
    struct pdf_value value;
    struct pdf_stream stream;
    size_t container_count;
    struct pdf_value containers[INLINE_CONTAINERS_KEPT][INLINE_ITEMS_KEPT];
};

/* inline_parameters.c. Reads what follows BI, up to and with ID. Returns a fault or NULL. */
const char *pdf_read_inline_parameters(struct pdf_tokens *tokens, struct pdf_node resources,
                                       struct pdf_inline_image *image);

/* inline_images.c. Passes what follows BI, up to and with EI. Returns a fault of syntax or NULL. Reports the
 * faults of the image's data if that lies past `*checked`, a position in the content, which it moves on. */
const char *pdf_read_inline_image(struct pdf_tokens *tokens, struct pdf_node resources, uint64_t *checked);

#endif
