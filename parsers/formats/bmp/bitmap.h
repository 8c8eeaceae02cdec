/* What the headers of a bitmap say. */
#ifndef ASSAY_PARSERS_FORMATS_BMP_BITMAP_H
#define ASSAY_PARSERS_FORMATS_BMP_BITMAP_H

#include "parsers/core/module.h"
#include "parsers/formats/bmp/rules.h"

#define BMP_FINDING(bitmap, rule, ...) finding((bitmap)->context, &bmp_rules[rule], __VA_ARGS__)

enum bmp_coding {
    BMP_ROWS,
    BMP_BIT_FIELDS,
    BMP_RUNS,
    BMP_EMBEDDED,
    BMP_OPAQUE
};

struct bmp_compression {
    uint32_t code;
    enum bmp_coding coding;
    const char *depths; /* the bits that a pixel may have, separated by spaces; NULL for any */
    const char *name;
    const char *module; /* for embedded content */
};

struct bitmap {
    struct context *context;
    struct reader file;
    uint32_t declared_size;
    uint32_t pixels_offset;
    uint32_t header_size;
    uint32_t width;
    uint32_t height;
    bool is_top_down;
    unsigned depth;
    const struct bmp_compression *compression;
    uint32_t pixels_size; /* may be 0 */
    uint32_t colors;
};

/* A reader of a part of the file. If the file does not hold it, that is reported and the reader has failed.
 */
struct reader bmp_part(const struct bitmap *bitmap, uint64_t offset, uint64_t size, const char *name);

void bmp_check_pixels(const struct bitmap *bitmap);

#endif
