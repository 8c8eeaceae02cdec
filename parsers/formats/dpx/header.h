/* The headers of a DPX file, whose fields lie at fixed offsets. A number that is not defined has all its bits
 * set. */
#ifndef ASSAY_PARSERS_FORMATS_DPX_HEADER_H
#define ASSAY_PARSERS_FORMATS_DPX_HEADER_H

#include "parsers/core/module.h"
#include "parsers/formats/dpx/rules.h"

#define DPX_GENERIC_SIZE 1664
#define DPX_INDUSTRY_SIZE 384
#define DPX_ELEMENT_LIMIT 8
#define DPX_UNDEFINED UINT32_MAX

#define DPX_FINDING(dpx, rule, ...) finding((dpx)->context, &dpx_rules[rule], __VA_ARGS__)

enum dpx_packing {
    DPX_PACKED,
    DPX_FILLED_A,
    DPX_FILLED_B
};

struct dpx_descriptor {
    uint8_t code;
    uint8_t samples; /* for each pixel, on average */
    bool has_alpha;
    const char *name;
    const char *color_space; /* or NULL */
    const char *subsampling; /* or NULL */
};

struct dpx_element {
    uint64_t header_offset;
    bool is_signed;
    unsigned descriptor_code;
    const struct dpx_descriptor *descriptor; /* NULL if it is not known */
    unsigned transfer;
    unsigned colorimetric;
    unsigned depth;
    unsigned packing;
    bool has_runs;
    uint32_t data_offset; /* these three are 0 if they are not defined */
    uint32_t line_padding;
    uint32_t image_padding;
};

struct dpx {
    struct context *context;
    struct reader file;
    uint32_t image_offset; /* these four are 0 if they are not defined */
    uint32_t declared_size;
    uint32_t industry_size;
    uint32_t user_size;
    unsigned orientation;
    uint32_t width;
    uint32_t height;
    unsigned element_count;
    struct dpx_element elements[DPX_ELEMENT_LIMIT];
};

/* Where the first element's data starts: writers fill in either of two fields. */
static inline uint64_t dpx_data_start(const struct dpx *dpx)
{
    return dpx->elements[0].data_offset ? dpx->elements[0].data_offset : dpx->image_offset;
}

const struct dpx_descriptor *dpx_find_descriptor(unsigned code);

/* Sets the properties. */
void dpx_describe(const struct dpx *dpx);

/* Compares the data that the elements need with what the file holds. */
void dpx_check_data(const struct dpx *dpx);

#endif
