/* The chain of frames in MPEG audio (ISO/IEC 11172-3 and 13818-3), in a file of its own or in WAVE. */
#ifndef ASSAY_PARSERS_SHARED_MPEG_AUDIO_FRAMES_H
#define ASSAY_PARSERS_SHARED_MPEG_AUDIO_FRAMES_H

#include "parsers/core/reader.h"

#define MPEG_HEADER_SIZE 4

/* The largest frame in free format: layer III at 640 kbit/s and 32 kHz, or layer II at 160 kbit/s and 8 kHz.
 */
#define MPEG_LARGEST_FRAME 2881

enum mpeg_version {
    MPEG_VERSION_2_5,
    MPEG_VERSION_RESERVED,
    MPEG_VERSION_2,
    MPEG_VERSION_1
};

enum mpeg_mode {
    MPEG_STEREO,
    MPEG_JOINT_STEREO,
    MPEG_DUAL_CHANNEL,
    MPEG_MONO
};

struct mpeg_frame {
    uint64_t offset;
    uint32_t header;
    enum mpeg_version version;
    unsigned layer;    /* 1 to 3 */
    unsigned bit_rate; /* in kbit/s; 0 in the free format */
    unsigned sample_rate;
    unsigned samples; /* in each channel */
    enum mpeg_mode mode;
    unsigned mode_extension;
    unsigned channels;
    bool has_crc;
    size_t size; /* as declared, so that the last frame may reach past the end */
};

/* Start one as {.sound = ...}. */
struct mpeg_walk {
    struct reader sound;
    uint32_t last_header; /* 0 before the first frame */
    size_t free_size;     /* of a frame in free format, without its padding */
};

/* Fills in all but the offset, and the size of a frame in free format. */
bool mpeg_read_header(struct span bytes, struct mpeg_frame *frame);

/* Whether the bytes start with three frames of one stream, or are all that is left and exactly two. */
bool mpeg_starts_frames(struct span bytes, bool is_all);

/* Finds the next frame, and passes it. If other bytes come first, its offset is past where the walk stood.
 * If there is none, the walk stays where it is. */
bool mpeg_next_frame(struct mpeg_walk *walk, struct mpeg_frame *frame);

#endif
