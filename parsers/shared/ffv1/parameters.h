/* The parameters of an FFV1 stream (RFC 9043, 4.2): from the configuration record in version 3, and from each
 * keyframe in versions 0 and 1. */
#ifndef ASSAY_PARSERS_SHARED_FFV1_PARAMETERS_H
#define ASSAY_PARSERS_SHARED_FFV1_PARAMETERS_H

#include "parsers/core/module.h"
#include "parsers/shared/ffv1/range_coder.h"

#define FFV1_TABLE_SET_LIMIT 8
#define FFV1_CONTEXT_INPUTS 5
#define FFV1_TABLE_SIZE 256
#define FFV1_SLICE_LIMIT 4096
#define FFV1_RECORD_LIMIT (16 * MIB)
#define FFV1_STABLE_VERSION 3

enum ffv1_coder_type {
    FFV1_GOLOMB_RICE,
    FFV1_RANGE_DEFAULT_TABLE,
    FFV1_RANGE_CUSTOM_TABLE,
};

struct ffv1_table_set {
    int32_t tables[FFV1_CONTEXT_INPUTS][FFV1_TABLE_SIZE];
    uint32_t context_count;
    bool uses_far_samples;              /* the last two tables are not all zeros */
    struct ffv1_states *initial_states; /* one for each context, in the arena; NULL if they are all 128 */
};

struct ffv1_parameters {
    uint32_t version;
    uint32_t micro_version;
    uint32_t coder_type;
    uint32_t bits;
    uint32_t chroma_shift_x;
    uint32_t chroma_shift_y;
    uint32_t columns; /* of the slice raster */
    uint32_t rows;
    uint32_t set_count;
    bool is_rgb;
    bool has_chroma;
    bool has_alpha;
    bool has_crcs;
    bool is_intra;
    struct ffv1_transitions transitions;
    struct ffv1_table_set sets[FFV1_TABLE_SET_LIMIT];
};

/* What the container says. Either is 0 if it does not. */
struct ffv1_size {
    uint64_t width;
    uint64_t height;
};

/* Both report what is wrong, and return whether frames can be read by these parameters. */
bool ffv1_read_record(struct context *context, struct reader record, struct ffv1_size size,
                      struct ffv1_parameters *parameters);
bool ffv1_read_frame_parameters(struct context *context, uint64_t offset, struct ffv1_coder *coder,
                                struct ffv1_parameters *parameters);

/* Whether two that come from keyframes are the same. */
bool ffv1_same_frame_parameters(const struct ffv1_parameters *left, const struct ffv1_parameters *right);

void ffv1_parameters_free(struct context *context, struct ffv1_parameters *parameters);

static inline size_t ffv1_raster_size(const struct ffv1_parameters *parameters)
{
    return (size_t)parameters->columns * parameters->rows;
}

#endif
