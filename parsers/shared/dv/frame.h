/* The frames of one DV stream (IEC 61834, SMPTE 314M and 370M), raw or in a container: the id of every block,
 * the errors that the tape player marked, and what the packs say. The picture is not decoded. */
#ifndef ASSAY_PARSERS_SHARED_DV_FRAME_H
#define ASSAY_PARSERS_SHARED_DV_FRAME_H

#include "parsers/core/module.h"
#include "parsers/shared/dv/packs.h"

/* Starts as zeros, but for the context. */
struct dv_stream {
    struct context *context;
    uint64_t frames;       /* whole or not */
    uint64_t sample_count; /* of the sound, for each channel */
    uint64_t concealed_frames;
    uint64_t audio_error_frames;
    struct dv_packs first; /* of each kind, the first that was found */
    struct dv_packs last;
};

/* Whether the bytes start with the six blocks that open a frame. */
bool dv_starts_frame(struct span bytes);

/* Checks the frame at the reader's position, and moves past it. At a fault, reports it, stops there and
 * fails.
 */
bool dv_read_frame(struct dv_stream *stream, struct reader *reader);

/* Checks a frame that a container has delimited. */
void dv_check_frame(struct dv_stream *stream, struct reader frame);

#endif
