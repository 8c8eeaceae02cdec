#include "parsers/shared/decoders/codec.h"

#include <stdlib.h>

#define LONGEST_SIGNATURE 6
#define XZ_PADDING_UNIT 4

/* RFC 8878, 3.1.2: the low four bits of the first byte are free. */
#define ZSTD_SKIPPABLE 0x184D2A50U
#define ZSTD_SKIPPABLE_MASK 0xFFFFFFF0U

static const struct codec *const codecs[METHOD_COUNT] = {
    [METHOD_GZIP] = &gzip_codec,     [METHOD_BZIP2] = &bzip2_codec,     [METHOD_XZ] = &xz_codec,
    [METHOD_ZSTD] = &zstd_codec,     [METHOD_DEFLATE] = &deflate_codec, [METHOD_DEFLATE64] = &deflate64_codec,
    [METHOD_BROTLI] = &brotli_codec, [METHOD_LZMA] = &lzma_codec,       [METHOD_LZMA2] = &lzma_codec,
};

const char *method_name(enum method method)
{
    return codecs[method]->name;
}

bool method_starts(enum method method, struct span head)
{
    if (method == METHOD_ZSTD && head.size >= sizeof(uint32_t) &&
        (load_le32(head.data) & ZSTD_SKIPPABLE_MASK) == ZSTD_SKIPPABLE) {
        return true;
    }
    return codecs[method]->signature && span_starts_with(head, span_of_string(codecs[method]->signature));
}

bool dictionary_is_allowed(uint64_t size, struct flaw *flaw)
{
    if (size > DICTIONARY_LIMIT) {
        flaw_set_limit(flaw, "the data needs a dictionary of more than %s bytes", GROUPED(DICTIONARY_LIMIT));
    }
    return size <= DICTIONARY_LIMIT;
}

void decoder_set_cut(struct decoder *decoder)
{
    flaw_set(&decoder->flow.flaw, CONTAINER_CUT, "the %s data ends before its last block does",
             method_name(decoder->decoding.method));
}

void decoder_set_corrupt(struct decoder *decoder)
{
    flaw_set(&decoder->flow.flaw, CONTAINER_CORRUPT, "the %s data cannot be decoded",
             method_name(decoder->decoding.method));
}

static void begin_stream(struct decoder *decoder)
{
    decoder->stream_count++;
    decoder->stream_offset = decoder->input->offset;
    decoder->is_over = false;
    codecs[decoder->decoding.method]->begin(decoder);
}

static void end_stream(struct decoder *decoder)
{
    if (decoder->state) {
        codecs[decoder->decoding.method]->end(decoder);
        decoder->state = NULL;
    }
}

/* A file may also be cut inside the next signature. */
static bool has_next_stream(struct decoder *decoder)
{
    enum method method = decoder->decoding.method;
    struct span head = span_first(flow_peek(decoder->input, LONGEST_SIGNATURE), LONGEST_SIGNATURE);
    return method_starts(method, head) ||
           (head.size && span_starts_with(span_of_string(codecs[method]->signature), head));
}

/* Returns whether another stream follows. Only xz lets zeros stand between two (2.2). */
static bool pass_padding(struct decoder *decoder)
{
    struct flaw *flaw = &decoder->flow.flaw;
    const char *name = method_name(decoder->decoding.method);
    bool is_xz = decoder->decoding.method == METHOD_XZ;
    uint64_t end = decoder->input->offset;
    uint64_t zeros = flow_skip_zeros(decoder->input);
    if (is_xz && zeros % XZ_PADDING_UNIT) {
        flaw_set(flaw, CONTAINER_DATA_AFTER_END,
                 "%s zero bytes follow the xz stream, which is no multiple of four", GROUPED(zeros));
    } else if (zeros >= USUAL_PADDING && !flow_peek(decoder->input, 1).size) {
        flaw_set(flaw, CONTAINER_DOUBTFUL_END, "%s zero bytes follow the %s stream", GROUPED(zeros), name);
    } else if ((is_xz || zeros == 0) && has_next_stream(decoder)) {
        return true;
    } else if (flow_peek(decoder->input, 1).size) {
        flaw_set(flaw, CONTAINER_DATA_AFTER_END,
                 "the %s stream ends at byte %s, and what follows is not another", name, GROUPED(end));
    }
    return false;
}

static void outline_stream(const struct decoder *decoder)
{
    if (decoder->decoding.is_file) {
        OUTLINE(decoder->context, decoder->stream_offset, decoder->input->offset - decoder->stream_offset,
                "%s stream %s", method_name(decoder->decoding.method), GROUPED(decoder->stream_count));
    }
}

static struct span produce_decoded(struct flow *flow)
{
    struct decoder *decoder = (struct decoder *)flow;
    const struct codec *codec = codecs[decoder->decoding.method];
    for (;;) {
        while (!decoder->is_over && !flow->flaw.rule) {
            struct span output = codec->step(decoder);
            if (output.size) {
                decoder->produced += output.size;
                return output;
            }
        }
        outline_stream(decoder);
        end_stream(decoder);
        if (flow->flaw.rule) {
            return SPAN("");
        }
        flow->verified = decoder->produced;
        if (!codec->signature || !pass_padding(decoder)) {
            return SPAN("");
        }
        begin_stream(decoder);
    }
}

static void free_decoder(void *decoder)
{
    free(decoder);
}

/* The context keeps one decoder's memory from file to file, and nothing in it is cleared. */
struct flow *decoder_open(struct context *context, struct flow *input, struct decoding decoding)
{
    void **spare = context_cache(context, free_decoder);
    struct decoder *decoder = *spare ? *spare : must_reallocate(NULL, sizeof *decoder);
    *spare = NULL;
    decoder->flow = (struct flow){.produce = produce_decoded};
    decoder->context = context;
    decoder->input = input;
    decoder->decoding = decoding;
    decoder->produced = 0;
    decoder->stream_count = 0;
    decoder->state = NULL;
    begin_stream(decoder);
    return &decoder->flow;
}

void decoder_close(struct flow *flow)
{
    struct decoder *decoder = (struct decoder *)flow;
    if (decoder) {
        end_stream(decoder);
        flow_free(flow);
        void **spare = context_cache(decoder->context, free_decoder);
        free(*spare);
        *spare = decoder;
    }
}

uint64_t decoder_stream_count(const struct flow *flow)
{
    return ((const struct decoder *)flow)->stream_count;
}
