/* Linear PCM in any container: whether its description holds together, and the `audio.` properties. */
#ifndef ASSAY_PARSERS_SHARED_LPCM_LPCM_H
#define ASSAY_PARSERS_SHARED_LPCM_LPCM_H

#include "parsers/core/context.h"

enum lpcm_coding {
    LPCM_SIGNED,
    LPCM_UNSIGNED,
    LPCM_FLOAT
};

/* As the container declares it, unchecked. */
struct lpcm_format {
    uint64_t offset; /* of the declaration, for findings */
    double sample_rate;
    uint64_t channels;
    uint64_t bits_per_sample; /* those that count */
    uint64_t stored_bits;     /* that a sample takes up; 0 for bits_per_sample, rounded up to whole bytes */
    enum lpcm_coding coding;
    bool little_endian;

    /* Only some containers declare these. */
    bool has_block_align;
    bool has_byte_rate;
    uint64_t block_align; /* bytes for one sample of every channel */
    uint64_t byte_rate;   /* bytes a second */
};

/* Runs the checks on the declaration. Call it once for a track. */
void lpcm_check(struct context *context, const struct lpcm_format *format);

/* Checks that `size` bytes of samples at `offset` (a chunk, a block, a packet) end on a whole sample frame.
 */
void lpcm_check_payload(struct context *context, const struct lpcm_format *format, uint64_t offset,
                        uint64_t size);

/* The bytes for one sample of every channel; 0 if the declaration does not tell. */
uint64_t lpcm_frame_size(const struct lpcm_format *format);

/* Sets audio.codec, sample_rate, bits_per_sample, channels, sample_format, byte_order and bit_rate. */
void lpcm_describe(struct context *context, const struct lpcm_format *format);

/* Sets audio.sample_count and audio.duration. It serves compressed audio too. */
void lpcm_describe_length(struct context *context, double sample_rate, uint64_t sample_count);

/* Reports a count of channels or a rate that no audio can have. lpcm_check() includes it; it serves
 * compressed audio too. */
void lpcm_check_channels_and_rate(struct context *context, uint64_t offset, uint64_t channels,
                                  double sample_rate);

#endif
