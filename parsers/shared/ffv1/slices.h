/* The slices of an FFV1 frame: their chain of footers, their CRCs and their headers (RFC 9043, 4.5 to 4.9).
 */
#ifndef ASSAY_PARSERS_SHARED_FFV1_SLICES_H
#define ASSAY_PARSERS_SHARED_FFV1_SLICES_H

#include "parsers/shared/ffv1/parameters.h"
#include "parsers/shared/tracks/track.h"

/* Planes that share their contexts. */
enum {
    FFV1_LUMA_GROUP,
    FFV1_CHROMA_GROUP,
    FFV1_ALPHA_GROUP,
    FFV1_PLANE_GROUPS
};

/* What a frame that is no keyframe must repeat. The place and size count cells of the slice raster. */
struct ffv1_slice_shape {
    uint32_t x;
    uint32_t y;
    uint32_t width;
    uint32_t height;
    uint32_t sets[FFV1_PLANE_GROUPS];
};

struct ffv1_slice {
    size_t start; /* in the frame */
    size_t size;  /* without the footer */
    struct ffv1_slice_shape shape;
    struct ffv1_coder coder; /* where the samples start */
};

struct ffv1_cell {
    struct ffv1_slice_shape at_keyframe; /* of the slice that starts in this cell; zeros if none does */
    bool is_covered;
};

/* One frame at a time. `slices` and `cells` have room for the whole raster. */
struct ffv1_frame {
    struct span bytes;
    uint64_t offset; /* in the file */
    bool is_key;
    size_t slice_count;
    struct ffv1_slice *slices;
    struct ffv1_cell *cells;
    enum scan_type scan_type;
    double pixel_aspect_ratio;
};

/* Fills in a frame of version 3 from its `bytes`. Returns whether all its slices are there and sound. */
bool ffv1_read_slices(struct context *context, const struct ffv1_parameters *parameters,
                      struct ffv1_size size, struct ffv1_frame *frame);

/* Notes a keyframe's slices, or checks that another frame's are the same. */
bool ffv1_follow_slices(struct context *context, const struct ffv1_parameters *parameters,
                        struct ffv1_frame *frame);

static inline size_t ffv1_cell_of(const struct ffv1_parameters *parameters,
                                  const struct ffv1_slice_shape *shape)
{
    return (size_t)shape->y * parameters->columns + shape->x;
}

#endif
