/* The methods that a library decodes: bzip2, xz and LZMA, zstd and Brotli. Each takes from the input only
 * what belongs to its stream. */
#include "parsers/shared/decoders/codec.h"

#include <brotli/decode.h>
#include <bzlib.h>
#include <lzma.h>
#include <stdlib.h>
#include <zstd.h>
#include <zstd_errors.h>

/* What liblzma needs beside the dictionary. */
#define LZMA_STATE_SIZE MIB

/* The input must fit the libraries' counters. */
static struct span next_input(struct decoder *decoder)
{
    return span_first(flow_peek(decoder->input, 1), MIB);
}

static struct span finish_step(struct decoder *decoder, struct span input, size_t input_left,
                               size_t output_size)
{
    flow_consume(decoder->input, input.size - input_left);
    if (!decoder->is_over && input.size == 0 && output_size == 0) {
        decoder_set_cut(decoder);
    }
    return span_of(decoder->output, output_size);
}

static void set_no_memory(struct decoder *decoder)
{
    flaw_set_limit(&decoder->flow.flaw, "the system has no memory for the %s decoder",
                   method_name(decoder->decoding.method));
}

static void begin_bzip2(struct decoder *decoder)
{
    decoder->state = must_allocate(sizeof(bz_stream));
    if (BZ2_bzDecompressInit(decoder->state, 0, 0) != BZ_OK) {
        set_no_memory(decoder);
    }
}

static struct span step_bzip2(struct decoder *decoder)
{
    bz_stream *library = decoder->state;
    struct span input = next_input(decoder);
    library->next_in = (char *)input.data;
    library->avail_in = (unsigned)input.size;
    library->next_out = (char *)decoder->output;
    library->avail_out = DECODER_OUTPUT_SIZE;
    int result = BZ2_bzDecompress(library);
    decoder->is_over = result == BZ_STREAM_END;
    if (result == BZ_MEM_ERROR) {
        set_no_memory(decoder);
    } else if (result < 0) {
        decoder_set_corrupt(decoder);
    }
    return finish_step(decoder, input, library->avail_in, DECODER_OUTPUT_SIZE - library->avail_out);
}

static void end_bzip2(struct decoder *decoder)
{
    BZ2_bzDecompressEnd(decoder->state);
    free(decoder->state);
}

const struct codec bzip2_codec = {"bzip2", "BZh", begin_bzip2, step_bzip2, end_bzip2};

static void judge_lzma(struct decoder *decoder, lzma_ret result)
{
    switch (result) {
    case LZMA_OK:
    case LZMA_BUF_ERROR:
        break;
    case LZMA_STREAM_END:
        decoder->is_over = true;
        break;
    case LZMA_MEM_ERROR:
        set_no_memory(decoder);
        break;
    case LZMA_MEMLIMIT_ERROR:
        dictionary_is_allowed(UINT64_MAX, &decoder->flow.flaw);
        break;
    case LZMA_OPTIONS_ERROR:
    case LZMA_UNSUPPORTED_CHECK:
        flaw_set(&decoder->flow.flaw, CONTAINER_UNSUPPORTED,
                 "the data uses a filter, an option or a check that liblzma lacks");
        break;
    default:
        decoder_set_corrupt(decoder);
    }
}

static void begin_xz(struct decoder *decoder)
{
    decoder->state = must_allocate(sizeof(lzma_stream));
    judge_lzma(decoder, lzma_stream_decoder(decoder->state, DICTIONARY_LIMIT + LZMA_STATE_SIZE,
                                            LZMA_TELL_UNSUPPORTED_CHECK));
}

static struct span run_lzma(struct decoder *decoder, size_t room)
{
    lzma_stream *library = decoder->state;
    struct span input = next_input(decoder);
    library->next_in = input.data;
    library->avail_in = input.size;
    library->next_out = decoder->output;
    library->avail_out = room;
    judge_lzma(decoder, lzma_code(library, LZMA_RUN));
    return finish_step(decoder, input, library->avail_in, room - library->avail_out);
}

static struct span step_xz(struct decoder *decoder)
{
    return run_lzma(decoder, DECODER_OUTPUT_SIZE);
}

static void end_lzma(struct decoder *decoder)
{
    lzma_end(decoder->state);
    free(decoder->state);
}

const struct codec xz_codec = {"xz", "\3757zXZ", begin_xz, step_xz, end_lzma};

/* No dictionary need be larger than the data. */
static void begin_lzma(struct decoder *decoder)
{
    const struct decoding *decoding = &decoder->decoding;
    lzma_filter filters[] = {{decoding->method == METHOD_LZMA ? LZMA_FILTER_LZMA1 : LZMA_FILTER_LZMA2, NULL},
                             {LZMA_VLI_UNKNOWN, NULL}};
    decoder->state = must_allocate(sizeof(lzma_stream));
    judge_lzma(decoder,
               lzma_properties_decode(filters, NULL, decoding->properties.data, decoding->properties.size));
    lzma_options_lzma *options = filters[0].options;
    if (options) {
        options->dict_size =
            (uint32_t)min_u64(options->dict_size, max_u64(decoding->size, LZMA_DICT_SIZE_MIN));
        if (dictionary_is_allowed(options->dict_size, &decoder->flow.flaw)) {
            judge_lzma(decoder, lzma_raw_decoder(decoder->state, filters));
        }
        free(options);
    }
}

/* The data need not have an end mark. */
static struct span step_lzma(struct decoder *decoder)
{
    uint64_t remaining = decoder->decoding.size - decoder->produced;
    decoder->is_over = remaining == 0;
    return remaining ? run_lzma(decoder, min_u64(remaining, DECODER_OUTPUT_SIZE)) : SPAN("");
}

const struct codec lzma_codec = {"LZMA", NULL, begin_lzma, step_lzma, end_lzma};

static void begin_zstd(struct decoder *decoder)
{
    decoder->state = must_have(ZSTD_createDCtx());
    ZSTD_DCtx_setParameter(decoder->state, ZSTD_d_windowLogMax, DICTIONARY_LIMIT_LOG);
}

static void judge_zstd(struct decoder *decoder, ZSTD_ErrorCode code)
{
    struct flaw *flaw = &decoder->flow.flaw;
    switch (code) {
    case ZSTD_error_no_error:
        break;
    case ZSTD_error_memory_allocation:
        set_no_memory(decoder);
        break;
    case ZSTD_error_frameParameter_windowTooLarge:
        dictionary_is_allowed(UINT64_MAX, flaw);
        break;
    case ZSTD_error_dictionary_wrong:
        flaw_set(flaw, CONTAINER_UNSUPPORTED, "the zstd data needs a dictionary from elsewhere");
        break;
    case ZSTD_error_checksum_wrong:
        flaw_set(flaw, CONTAINER_CHECKSUM, "the zstd frame at byte %s fails its checksum",
                 GROUPED(decoder->stream_offset));
        break;
    default:
        decoder_set_corrupt(decoder);
    }
}

static struct span step_zstd(struct decoder *decoder)
{
    struct span input = next_input(decoder);
    ZSTD_inBuffer from = {input.data, input.size, 0};
    ZSTD_outBuffer to = {decoder->output, DECODER_OUTPUT_SIZE, 0};
    size_t result = ZSTD_decompressStream(decoder->state, &to, &from);
    decoder->is_over = result == 0;
    judge_zstd(decoder, ZSTD_getErrorCode(result));
    return finish_step(decoder, input, input.size - from.pos, to.pos);
}

static void end_zstd(struct decoder *decoder)
{
    ZSTD_freeDCtx(decoder->state);
}

const struct codec zstd_codec = {"zstd", "\x28\xB5\x2F\xFD", begin_zstd, step_zstd, end_zstd};

static void begin_brotli(struct decoder *decoder)
{
    decoder->state = must_have(BrotliDecoderCreateInstance(NULL, NULL, NULL));
}

static struct span step_brotli(struct decoder *decoder)
{
    struct span input = next_input(decoder);
    struct span rest = input;
    uint8_t *next = decoder->output;
    size_t room = DECODER_OUTPUT_SIZE;
    BrotliDecoderResult result =
        BrotliDecoderDecompressStream(decoder->state, &rest.size, &rest.data, &room, &next, NULL);
    decoder->is_over = result == BROTLI_DECODER_RESULT_SUCCESS;
    if (result == BROTLI_DECODER_RESULT_ERROR) {
        decoder_set_corrupt(decoder);
    }
    return finish_step(decoder, input, rest.size, DECODER_OUTPUT_SIZE - room);
}

static void end_brotli(struct decoder *decoder)
{
    BrotliDecoderDestroyInstance(decoder->state);
}

const struct codec brotli_codec = {"Brotli", NULL, begin_brotli, step_brotli, end_brotli};
