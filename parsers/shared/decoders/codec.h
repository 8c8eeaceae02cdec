/* What a method gives decoder.c. */
#ifndef ASSAY_PARSERS_SHARED_DECODERS_CODEC_H
#define ASSAY_PARSERS_SHARED_DECODERS_CODEC_H

#include "parsers/shared/decoders/decoder.h"
#include "parsers/shared/inflate/deflate.h"

#define DECODER_OUTPUT_SIZE (128 * KIB)

struct decoder {
    struct flow flow;
    struct context *context;
    struct flow *input;
    struct decoding decoding;
    uint64_t produced;
    uint64_t stream_count;

    /* Of the stream at hand. */
    uint64_t stream_offset; /* in the input */
    bool is_over;
    void *state; /* a library's; NULL at first */

    /* Deflate is the commonest method, so its state needs no allocation of its own. */
    size_t given; /* of the input's next bytes, those that `blocks` has had */
    bool is_in_blocks;
    uint32_t crc; /* of a gzip header, and then of the content */
    struct deflate_decoder blocks;

    uint8_t output[DECODER_OUTPUT_SIZE];
};

/* `begin` and `step` end a stream by setting `is_over` or the flow's flaw. `end` follows each `begin`. */
struct codec {
    const char *name;
    const char *signature; /* or NULL */
    void (*begin)(struct decoder *decoder);
    struct span (*step)(struct decoder *decoder);
    void (*end)(struct decoder *decoder); /* or NULL */
};

extern const struct codec deflate_codec;
extern const struct codec gzip_codec;
extern const struct codec deflate64_codec;
extern const struct codec bzip2_codec;
extern const struct codec xz_codec;
extern const struct codec lzma_codec;
extern const struct codec zstd_codec;
extern const struct codec brotli_codec;

/* Flaws that any method may have. */
void decoder_set_cut(struct decoder *decoder);
void decoder_set_corrupt(struct decoder *decoder);

#endif
