/* Builds AVI files: stream 0 is video, and stream 1 is 16-bit stereo at 48 kHz. */
#ifndef ASSAY_TESTS_PARSERS_FORMATS_AVI_BUILDERS_H
#define ASSAY_TESTS_PARSERS_FORMATS_AVI_BUILDERS_H

#include "tests/parsers/shared/riff/builders.h"

#define AVI_OF(...) riff_group("RIFF", "AVI ", PARTS(__VA_ARGS__))

struct bytes *avi_main_header(uint32_t stream_count, bool has_index);

/* At 25 frames a second. */
struct bytes *avi_stream_header(const char *type, const char *handler, uint32_t length);

/* Of 64 by 48 pixels. */
struct bytes *avi_video_format(const char *codec);

/* `extra` ends the video's list. */
struct bytes *avi_header_list(const char *codec, uint32_t frames, const struct bytes *extra);

/* An `idx1` of the chunks in a `movi` list, whose type stands at `base`. */
struct bytes *avi_old_index(const struct bytes *movie, uint32_t base);

/* Three frames, the second of them empty, and two chunks of sound. */
struct bytes *avi_movie(void);

/* With those, and an `idx1`. */
struct bytes *avi_indexed(const struct bytes *header_list, const struct bytes *movie);
struct bytes *avi_plain(void);

/* Two segments, each with a frame and an `ix00`. */
struct bytes *avi_open_dml(void);

#endif
