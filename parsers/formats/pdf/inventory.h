/* A document's images, fonts and XMP one by one, which is more than a record has room for. What is passed
 * dies with the call. */
#ifndef ASSAY_PARSERS_FORMATS_PDF_INVENTORY_H
#define ASSAY_PARSERS_FORMATS_PDF_INVENTORY_H

#include "parsers/core/module.h"

/* What is unknown is 0 or NULL. The words are those of docs/properties.md. */
struct pdf_listed_image {
    uint64_t width;
    uint64_t height;
    uint64_t bits;
    const char *color_space;
    const char *compression;
};

/* What is absent is empty. */
struct pdf_listed_font {
    struct span subtype;
    struct span base_font;
    struct span name;     /* in its descriptor */
    const char *file_key; /* of the embedded program: FontFile, FontFile2 or FontFile3; or NULL */
};

struct pdf_inventory {
    void *self;
    void (*image)(void *self, const struct pdf_listed_image *image);
    void (*font)(void *self, const struct pdf_listed_font *font);
    void (*xmp)(void *self, struct span packet);
};

/* Examines the file as the module does, and tells the inventory, if there is one, of each thing once. */
void pdf_take_inventory(struct context *context, struct reader *file, const struct pdf_inventory *inventory);

#endif
