/* Decodes the samples of one FFV1 slice. Touches no context, so that slices can be decoded side by side. */
#ifndef ASSAY_PARSERS_SHARED_FFV1_DECODER_H
#define ASSAY_PARSERS_SHARED_FFV1_DECODER_H

#include "parsers/shared/ffv1/picture.h"

#define FFV1_DECODED_BITS_LIMIT 16

enum ffv1_ending {
    FFV1_ENDS_WELL,
    FFV1_UNDECODABLE,
    FFV1_ENDS_EARLY,
    FFV1_ENDS_IN_ZEROS, /* early, in the midst of a run of zeros such as a lost sector leaves */
    FFV1_BAD_PADDING,
};

struct ffv1_result {
    enum ffv1_ending ending;
    size_t unread; /* bytes */
};

/* The bytes for a slice's contexts, which live from a keyframe to the next. */
size_t ffv1_states_size(const struct ffv1_parameters *parameters, const struct ffv1_slice_shape *shape);
void ffv1_reset_states(const struct ffv1_parameters *parameters, const struct ffv1_slice_shape *shape,
                       uint8_t *states);

/* The bytes that ffv1_decode_slice() needs for its lines. */
size_t ffv1_lines_size(const struct ffv1_layout *layout);

struct ffv1_workspace {
    uint8_t *states;
    int32_t *lines;
    uint8_t *picture; /* NULL if the samples are not wanted */
};

/* The slice's bytes are followed by two zeros, and by FFV1_READ_MARGIN readable bytes in all. */
struct ffv1_result ffv1_decode_slice(const struct ffv1_parameters *parameters,
                                     const struct ffv1_layout *layout, const struct ffv1_slice *slice,
                                     struct ffv1_workspace workspace);

#endif
