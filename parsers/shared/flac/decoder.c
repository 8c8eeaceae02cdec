/* Decodes single frames with libFLAC, and sums their samples. Frames do not depend on one another, so one
 * decoder serves all the streams of a context. The MD5 is libcrypto's, which is quicker than libFLAC's own.
 */
#include "parsers/shared/flac/flac.h"

#include <FLAC/stream_decoder.h>
#include <stdlib.h>

#define PACKED_SAMPLES 512

/* Digital silence in eight channels of 24 bits shrinks about 3,000 times. */
#define DECODED_ALLOWANCE (256 * MIB)
#define DECODED_FOR_EACH_BYTE 8192

struct flac_decoder {
    FLAC__StreamDecoder *library;
    struct flac_stream *stream; /* whose streaminfo block the library has read */
    struct reader input;
    bool has_failed;
    bool has_frame;
    uint64_t decoded; /* bytes of samples, of this frame */
};

static FLAC__StreamDecoderReadStatus supply(const FLAC__StreamDecoder *library, FLAC__byte buffer[],
                                            size_t *size, void *self)
{
    (void)library;
    struct flac_decoder *decoder = self;
    *size = min_u64(*size, reader_remaining(&decoder->input));
    if (*size == 0 || decoder->has_failed || !reader_copy(&decoder->input, buffer, *size)) {
        *size = 0;
        return FLAC__STREAM_DECODER_READ_STATUS_ABORT;
    }
    return FLAC__STREAM_DECODER_READ_STATUS_CONTINUE;
}

static FLAC__StreamDecoderTellStatus tell(const FLAC__StreamDecoder *library, FLAC__uint64 *position,
                                          void *self)
{
    (void)library;
    *position = reader_position(&((struct flac_decoder *)self)->input);
    return FLAC__STREAM_DECODER_TELL_STATUS_OK;
}

static inline uint32_t little_endian_word(uint32_t word)
{
    return __BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__ ? word : __builtin_bswap32(word);
}

/* Each sample is stored as four bytes, and the next one overwrites those that are too many. */
static inline size_t pack(uint8_t *packed, const FLAC__int32 *const channels[], unsigned channel_count,
                          size_t width, size_t first, size_t end)
{
    uint8_t *next = packed;
    for (size_t index = first; index < end; index++) {
        for (unsigned channel = 0; channel < channel_count; channel++, next += width) {
            uint32_t sample = little_endian_word((uint32_t)channels[channel][index]);
            memcpy(next, &sample, sizeof sample);
        }
    }
    return (size_t)(next - packed);
}

/* Stereo of 16 bits is most of all FLAC. With a constant count, compilers make this a vector loop. */
static size_t pack_compact_disc(uint32_t *restrict packed, const FLAC__int32 *left, const FLAC__int32 *right)
{
    for (size_t index = 0; index < PACKED_SAMPLES; index++) {
        packed[index] = little_endian_word((uint16_t)left[index] | (uint32_t)right[index] << 16);
    }
    return PACKED_SAMPLES * sizeof *packed;
}

static FLAC__StreamDecoderWriteStatus receive(const FLAC__StreamDecoder *library, const FLAC__Frame *frame,
                                              const FLAC__int32 *const channels[], void *self)
{
    (void)library;
    struct flac_decoder *decoder = self;
    decoder->has_frame = true;
    if (!decoder->stream->context->options->deep) {
        return FLAC__STREAM_DECODER_WRITE_STATUS_CONTINUE;
    }
    const FLAC__FrameHeader *header = &frame->header;
    size_t width = (header->bits_per_sample + 7) / 8;
    const FLAC__int32 *const pair[] = {channels[0], channels[header->channels - 1]};
    uint32_t packed[PACKED_SAMPLES * FLAC__MAX_CHANNELS];
    for (size_t first = 0; first < header->blocksize; first += PACKED_SAMPLES) {
        size_t end = min_u64(first + PACKED_SAMPLES, header->blocksize);
        size_t size = 0;
        if (header->channels != 2) {
            size = pack((uint8_t *)packed, channels, header->channels, width, first, end);
        } else if (width != 2 || end - first != PACKED_SAMPLES) {
            size = pack((uint8_t *)packed, pair, 2, width, first, end);
        } else {
            size = pack_compact_disc(packed, pair[0] + first, pair[1] + first);
        }
        MD5_Update(&decoder->stream->md5, packed, size);
        decoder->decoded += size;
    }
    return FLAC__STREAM_DECODER_WRITE_STATUS_CONTINUE;
}

static void note_failure(const FLAC__StreamDecoder *library, FLAC__StreamDecoderErrorStatus status,
                         void *self)
{
    (void)library;
    (void)status;
    ((struct flac_decoder *)self)->has_failed = true;
}

static void destroy_decoder(void *value)
{
    struct flac_decoder *decoder = value;
    if (decoder->library) {
        FLAC__stream_decoder_delete(decoder->library);
    }
    free(decoder);
}

/* A frame may leave its rate and depth to the streaminfo block, so the library gets that first. */
static bool prepare(struct flac_decoder *decoder, struct flac_stream *stream)
{
    uint8_t head[8 + FLAC_STREAMINFO_SIZE] = {'f', 'L', 'a', 'C', 0x80, 0, 0, FLAC_STREAMINFO_SIZE};
    memcpy(head + sizeof head - FLAC_STREAMINFO_SIZE, stream->streaminfo, FLAC_STREAMINFO_SIZE);
    struct source storage;
    decoder->input = reader_in_memory(&storage, span_of(head, sizeof head));
    decoder->has_failed = false;
    decoder->library = decoder->library ? decoder->library : must_have(FLAC__stream_decoder_new());
    FLAC__stream_decoder_finish(decoder->library);
    bool is_ready =
        FLAC__stream_decoder_init_stream(decoder->library, supply, NULL, tell, NULL, NULL, receive, NULL,
                                         note_failure, decoder) == FLAC__STREAM_DECODER_INIT_STATUS_OK &&
        FLAC__stream_decoder_process_until_end_of_metadata(decoder->library);
    decoder->input = (struct reader){0};
    decoder->stream = is_ready ? stream : NULL;
    return is_ready;
}

static struct flac_decoder *decoder_for(struct flac_stream *stream)
{
    void **slot = context_cache(stream->context, destroy_decoder);
    *slot = *slot ? *slot : must_allocate(sizeof(struct flac_decoder));
    struct flac_decoder *decoder = *slot;
    if (!stream->has_decoder) {
        MD5_Init(&stream->md5);
        decoder->stream = NULL;
        stream->has_decoder = true;
    }
    return decoder->stream == stream || prepare(decoder, stream) ? decoder : NULL;
}

bool flac_can_decode(const struct flac_frame *frame)
{
    return frame->format.bits <= FLAC__REFERENCE_CODEC_MAX_BITS_PER_SAMPLE;
}

uint64_t flac_decode_frame(struct flac_stream *stream, const struct flac_frame *frame, struct reader bytes)
{
    struct context *context = stream->context;
    struct flac_decoder *decoder = context_stopped(context) ? NULL : decoder_for(stream);
    if (!decoder) {
        return 0;
    }
    decoder->input = bytes;
    decoder->has_failed = false;
    decoder->has_frame = false;
    decoder->decoded = 0;
    FLAC__uint64 size = 0;
    /* Flushing makes the library forget the frame before, after which it would fill a gap with silence. */
    bool is_decoded = FLAC__stream_decoder_flush(decoder->library) &&
                      FLAC__stream_decoder_process_single(decoder->library) && decoder->has_frame &&
                      !decoder->has_failed &&
                      FLAC__stream_decoder_get_decode_position(decoder->library, &size);
    if (FLAC__stream_decoder_get_state(decoder->library) == FLAC__STREAM_DECODER_MEMORY_ALLOCATION_ERROR) {
        limit_exceeded(context, NO_OFFSET, "the system has no memory for libFLAC");
    }
    *stream->decoded += decoder->decoded;
    if (*stream->decoded > DECODED_ALLOWANCE + DECODED_FOR_EACH_BYTE * frame->offset) {
        limit_exceeded(context, frame->offset,
                       "the samples take more than 256 MiB plus 8,192 times the bytes that code them");
    }
    stream->summed_frames += is_decoded;
    return is_decoded ? size : 0;
}
