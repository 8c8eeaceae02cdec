/* The planes of an FFV1 picture, and where their samples go in memory. The layout is that of the pixel format
 * to which FFmpeg decodes, so that a hash of it can be compared with a framemd5. */
#ifndef ASSAY_PARSERS_SHARED_FFV1_PICTURE_H
#define ASSAY_PARSERS_SHARED_FFV1_PICTURE_H

#include "parsers/shared/ffv1/slices.h"

#define FFV1_PLANE_LIMIT 4
#define FFV1_SIDE_LIMIT 65535
#define FFV1_PIXEL_LIMIT (UINT64_C(1) << 28)

struct ffv1_plane {
    size_t group; /* of contexts; see FFV1_PLANE_GROUPS */
    unsigned shift_x;
    unsigned shift_y;
    size_t start;  /* these three in bytes */
    size_t step;   /* from a sample to the next */
    size_t stride; /* from a line to the next */
};

/* The planes stand in coding order. Those of RGB hold green, blue, red and alpha. */
struct ffv1_layout {
    size_t width;
    size_t height;
    size_t size; /* in bytes */
    size_t sample_size;
    size_t plane_count;
    struct ffv1_plane planes[FFV1_PLANE_LIMIT];
};

/* The part of one plane that a slice codes, in that plane's samples. */
struct ffv1_area {
    size_t x;
    size_t y;
    size_t width;
    size_t height;
    size_t own_width; /* less than `width` where a subsampled slice reaches into the next */
    size_t own_height;
};

/* `size` is within the limits above. */
struct ffv1_layout ffv1_layout_of(const struct ffv1_parameters *parameters, struct ffv1_size size);

struct ffv1_area ffv1_area_of(const struct ffv1_parameters *parameters, const struct ffv1_layout *layout,
                              size_t plane, const struct ffv1_slice_shape *shape);

/* Stores the area's line `y`. */
void ffv1_store_line(uint8_t *picture, const struct ffv1_layout *layout, size_t plane,
                     const struct ffv1_area *area, size_t y, const int32_t *samples);

/* Undoes the reversible colour transform (RFC 9043, 3.7.2): from lines of Y, Cb and Cr to green, blue and
 * red. */
void ffv1_to_rgb(const struct ffv1_parameters *parameters, const int32_t *const coded[3],
                 int32_t *const colors[3], size_t width);

#endif
