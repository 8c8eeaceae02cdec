/* A FLAC stream (RFC 9639), in a file of its own or in Ogg. The container hands over each metadata block and
 * each frame, and then calls flac_finish(). Start a stream as {.context = ..., .decoded = ...}; it needs no
 * freeing. */
#ifndef ASSAY_PARSERS_SHARED_FLAC_FLAC_H
#define ASSAY_PARSERS_SHARED_FLAC_FLAC_H

#include "parsers/core/context.h"
#include "parsers/core/reader.h"

#define OPENSSL_SUPPRESS_DEPRECATED /* This form of MD5 owns no memory, and works under FIPS too. */
#include <openssl/md5.h>

#define FLAC_SIGNATURE SPAN("fLaC")
#define FLAC_BLOCK_HEADER_SIZE 4
#define FLAC_STREAMINFO_SIZE 34
#define FLAC_LONGEST_FRAME_HEADER 16

struct flac_format {
    uint32_t sample_rate;
    unsigned channels;
    unsigned bits;
};

struct flac_frame {
    uint64_t offset;
    struct flac_format format;
    bool is_variable; /* so that `number` counts samples, and not frames */
    uint64_t number;
    uint32_t block_size;
};

struct flac_stream {
    struct context *context;
    uint64_t *decoded;   /* the bytes of samples so far, of all the streams of the file */
    bool may_start_late; /* as a recording of a broadcast does */
    bool is_damaged;     /* some frames are lost, so that the totals and the MD5 say nothing new */

    /* From the streaminfo block. Sizes and counts are 0 if they are unknown. */
    bool has_streaminfo;
    uint64_t streaminfo_offset;
    uint8_t streaminfo[FLAC_STREAMINFO_SIZE];
    struct flac_format format;
    uint32_t smallest_block;
    uint32_t largest_block;
    uint32_t largest_frame;
    uint64_t declared_samples;

    uint64_t blocks;
    unsigned seen_types; /* a bit for each */
    struct flac_frame last;
    uint64_t frames;
    uint64_t samples;
    uint64_t bytes;
    bool has_decoder;
    uint64_t summed_frames;
    MD5_CTX md5;
};

enum flac_block_result {
    FLAC_BLOCK_MORE,
    FLAC_BLOCK_LAST,
    FLAC_BLOCK_BROKEN /* reported */
};

/* Reads one metadata block, with its header. */
enum flac_block_result flac_read_block(struct flac_stream *stream, struct reader *bytes);

/* Whether the bytes start with a frame header that passes its CRC. Fills in all but the offset. */
bool flac_read_frame_header(const struct flac_stream *stream, struct span bytes, struct flac_frame *frame);

bool flac_is_same_format(struct flac_format left, struct flac_format right);
bool flac_frame_follows(const struct flac_stream *stream, const struct flac_frame *frame,
                        const struct flac_frame *next);

/* Counts a frame that has passed its CRC, and compares it with the streaminfo block and the frame before. */
void flac_count_frame(struct flac_stream *stream, const struct flac_frame *frame, uint64_t size);

/* Whether the installed libFLAC decodes such a frame. Before version 1.4, it stops at 24 bits. */
bool flac_can_decode(const struct flac_frame *frame);

/* Decodes the frame that starts `bytes`, and returns its size, or 0 if it is broken or cut. Under --deep the
 * samples go into the MD5. */
uint64_t flac_decode_frame(struct flac_stream *stream, const struct flac_frame *frame, struct reader bytes);

/* Counts a frame that is exactly `bytes` and has passed its CRC, and under --deep decodes it. */
void flac_add_frame(struct flac_stream *stream, const struct flac_frame *frame, struct reader bytes);

/* Checks the totals and the MD5, and sets the `flac.` properties. */
void flac_finish(struct flac_stream *stream);

#endif
