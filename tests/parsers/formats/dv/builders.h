/* Builds DV frames: sound in structure, with an empty picture. */
#ifndef ASSAY_TESTS_PARSERS_FORMATS_DV_BUILDERS_H
#define ASSAY_TESTS_PARSERS_FORMATS_DV_BUILDERS_H

#include "tests/support/bytes.h"

#define DV_FRAME_SIZE_525 120000

/* Where a frame of these has the packs for video source, video control and audio source, and a video block.
 */
#define DV_VIDEO_SOURCE_AT 243
#define DV_VIDEO_CONTROL_AT 248
#define DV_AUDIO_SOURCE_AT 483
#define DV_VIDEO_BLOCK_AT 560

struct bytes *dv_frames_of(size_t count, bool is_50_hz, unsigned signal_type, unsigned channels);

/* 525/60 at 25 Mbit/s, 4:3, with 1,600 stereo samples at 48 kHz in each. */
struct bytes *dv_frames(size_t count);

#endif
