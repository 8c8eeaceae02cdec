/* What the parts of the MPEG audio module share. */
#ifndef ASSAY_PARSERS_FORMATS_MP3_MP3_H
#define ASSAY_PARSERS_FORMATS_MP3_MP3_H

#include "parsers/core/module.h"
#include "parsers/shared/mpeg_audio/frames.h"

/* What an encoder left in a first frame that holds no sound: a Xing, Info or VBRI header, and LAME's part. */
struct mp3_summary {
    const char *kind; /* NULL if there is none */
    uint64_t offset;
    uint32_t frames; /* these are 0 if they are not given */
    uint32_t bytes;
    uint32_t music_size; /* with the first frame, which the CRC leaves out */
    uint16_t music_crc;
    unsigned silent_samples; /* that the encoder added at both ends */
};

/* The bit reservoir of layer III: how far back into earlier frames a frame's data may start. */
struct mp3_reservoir {
    bool is_known; /* not after a gap */
    uint64_t size;
};

size_t mp3_side_information_size(const struct mpeg_frame *frame);

/* These take the bytes of a whole frame. */
struct mp3_summary mp3_read_summary(struct context *context, const struct mpeg_frame *frame,
                                    struct span bytes);
void mp3_check_crc(struct context *context, const struct mpeg_frame *frame, struct span bytes);
void mp3_check_side_information(struct context *context, const struct mpeg_frame *frame, struct span bytes,
                                struct mp3_reservoir *reservoir);

#endif
