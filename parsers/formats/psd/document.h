/* A Photoshop document while it is read. */
#ifndef ASSAY_PARSERS_FORMATS_PSD_DOCUMENT_H
#define ASSAY_PARSERS_FORMATS_PSD_DOCUMENT_H

#include "parsers/core/module.h"
#include "parsers/formats/psd/rules.h"

#define PSD_SIGNATURE FOURCC('8', 'B', 'I', 'M')

#define PSD_FINDING(psd, rule, ...) finding((psd)->context, &psd_rules[rule], __VA_ARGS__)

struct psd {
    struct context *context;
    bool is_large; /* PSB, in which some lengths are twice as wide */
    unsigned channels;
    uint32_t width;
    uint32_t height;
    unsigned depth;
    unsigned layer_count;
    bool has_transparency;
    uint64_t inflated;
    struct inflater *inflater;
};

/* Rows of samples that share one compression: a channel of a layer, or all channels of the merged image. */
struct psd_plane {
    const char *name;
    uint64_t width;
    uint64_t rows;
    bool ends_file;
};

static inline uint64_t psd_read_length(const struct psd *psd, struct reader *reader)
{
    return psd->is_large ? reader_u64(reader) : reader_u32(reader);
}

void psd_read_layer_section(struct psd *psd, struct reader section);

/* `data` starts at the compression, and moves past what the plane takes. */
void psd_check_plane(struct psd *psd, struct psd_plane plane, struct reader *data);

#endif
