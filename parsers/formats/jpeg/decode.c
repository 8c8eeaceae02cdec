/* --deep: has libjpeg follow the coded data of the scans that are still in doubt. Damage shows there or
 * nowhere, so the inverse DCT and all that comes after it are left out. */
#include "parsers/formats/jpeg/coefficients.h"
#include "parsers/formats/jpeg/stream.h"

#include <jerror.h>
#include <setjmp.h>

/* libjpeg picks between two Huffman decoders by how much input it holds, and only one of them reports bad
 * codes. It is fed through a buffer of our own, so that findings do not depend on how the file is read. */
#define FEED_SIZE (256 * KIB)

#define PROGRESSIVE_BLOCK_LIMIT (16 * MIB)
#define BLOCK_VISIT_LIMIT (512 * MIB)
#define PRECISION_POSITION 4 /* in a frame header, from its marker; the height follows */

struct jpeg_decoding {
    struct jpeg_decompress_struct decoder;
    struct jpeg_error_mgr errors;
    struct jpeg_source_mgr feed;
    jmp_buf escape;
    struct jpeg_stream *stream;
    struct reader bytes;
    uint8_t *buffer;
};

static uint64_t offset_reached(const struct jpeg_decoding *decoding)
{
    return decoding->bytes.offset - decoding->feed.bytes_in_buffer;
}

/* The coded data of 12-bit samples has the syntax of 8-bit data, and a DNL segment's height is known by now.
 * With these two fields rewritten, libjpeg follows both. */
static void rewrite_frame_header(struct jpeg_decoding *decoding, uint64_t buffer_offset, size_t size)
{
    const struct jpeg_frame *frame = &decoding->stream->frame;
    const uint8_t fields[] = {BITS_IN_JSAMPLE, (uint8_t)(frame->height >> 8), (uint8_t)frame->height};
    for (size_t index = 0; index < sizeof fields; index++) {
        uint64_t position = frame->offset + PRECISION_POSITION + index - buffer_offset;
        if (position < size) {
            decoding->buffer[position] = fields[index];
        }
    }
}

static boolean fill_buffer(j_decompress_ptr decoder)
{
    struct jpeg_decoding *decoding = decoder->client_data;
    uint64_t offset = decoding->bytes.offset;
    size_t size = min_u64(reader_remaining(&decoding->bytes), FEED_SIZE);
    if (size == 0 || !reader_copy(&decoding->bytes, decoding->buffer, size)) {
        ERREXIT(decoder, JERR_INPUT_EOF);
    }
    rewrite_frame_header(decoding, offset, size);
    decoding->feed.next_input_byte = decoding->buffer;
    decoding->feed.bytes_in_buffer = size;
    return TRUE;
}

static void skip_input(j_decompress_ptr decoder, long count)
{
    struct jpeg_decoding *decoding = decoder->client_data;
    size_t size = count > 0 ? (size_t)count : 0;
    size_t buffered = min_u64(size, decoding->feed.bytes_in_buffer);
    decoding->feed.next_input_byte += buffered;
    decoding->feed.bytes_in_buffer -= buffered;
    reader_skip(&decoding->bytes, size - buffered);
}

static void do_nothing(j_decompress_ptr decoder)
{
    (void)decoder;
}

static void report_and_escape(j_common_ptr common)
{
    struct jpeg_decoding *decoding = common->client_data;
    uint64_t offset = offset_reached(decoding);
    char message[JMSG_LENGTH_MAX];
    common->err->format_message(common, message);
    if (common->err->msg_code == JERR_OUT_OF_MEMORY) {
        limit_exceeded(decoding->stream->context, offset, "there is not enough memory to decode the picture");
    } else if (common->err->msg_code == JERR_NOT_COMPILED) {
        JPEG_FINDING(
            decoding->stream, JPEG_NOT_DECODED, decoding->stream->frame.offset,
            "--deep does not decode the picture, as this libjpeg was built without its kind of coding");
    } else {
        JPEG_FINDING(decoding->stream, JPEG_CORRUPT_DATA, offset, "decoding scan %d fails by byte %s: %s",
                     decoding->decoder.input_scan_number, GROUPED(offset), message);
    }
    longjmp(decoding->escape, 1);
}

/* Hardware encoders pad a scan with zeros. Other bytes that are left over show that blocks were lost. */
static bool is_padding(const struct jpeg_decoding *decoding, uint64_t size)
{
    uint64_t end = offset_reached(decoding) - decoding->bytes.start;
    struct reader left_over = reader_slice(&decoding->bytes, end - size, size);
    return reader_skip_run(&left_over, 0) == size;
}

static void hear_message(j_common_ptr common, int level)
{
    struct jpeg_decoding *decoding = common->client_data;
    int code = common->err->msg_code;
    bool is_known = code == JWRN_ADOBE_XFORM || code == JWRN_JFIF_MAJOR || code == JWRN_NOT_SEQUENTIAL;
    if (level >= 0 || is_known) {
        return; /* A trace, or what the check of the structure has reported. */
    }
    unsigned size = (unsigned)common->err->msg_parm.i[0];
    if (code != JWRN_EXTRANEOUS_DATA || !is_padding(decoding, size)) {
        report_and_escape(common);
    }
    JPEG_FINDING(decoding->stream, JPEG_PADDED_DATA, offset_reached(decoding) - size,
                 "zero bytes follow the last block before a marker in scan %d",
                 decoding->decoder.input_scan_number);
}

static void run(struct jpeg_decoding *decoding)
{
    j_decompress_ptr decoder = &decoding->decoder;
    decoder->client_data = decoding;
    decoder->err = jpeg_std_error(&decoding->errors);
    decoding->errors.error_exit = report_and_escape;
    decoding->errors.emit_message = hear_message;
    decoding->feed = (struct jpeg_source_mgr){.init_source = do_nothing,
                                              .fill_input_buffer = fill_buffer,
                                              .skip_input_data = skip_input,
                                              .resync_to_restart = jpeg_resync_to_restart,
                                              .term_source = do_nothing};
    if (setjmp(decoding->escape) == 0) {
        jpeg_create_decompress(decoder);
        decoder->src = &decoding->feed;
        jpeg_read_header(decoder, TRUE);
        jpeg_discard_coefficients(decoder);
        jpeg_read_coefficients(decoder);
    }
    jpeg_destroy_decompress(&decoding->decoder);
}

/* What keeps libjpeg from the picture, or NULL; worded for one that jpeg_follow_huffman() did not take. */
static const char *obstacle(const struct jpeg_stream *stream)
{
    const struct jpeg_frame *frame = &stream->frame;
    if (stream->has_extensions && frame->process != PROCESS_LS) {
        return "extension segments";
    }
    if (stream->is_hierarchical) {
        return "a hierarchy of progressive or arithmetic frames";
    }
    if (frame->process >= PROCESS_LOSSLESS) {
        return frame->process == PROCESS_LS ? "JPEG-LS" : "lossless arithmetic coding";
    }
    if (frame->component_count > MAX_COMPS_IN_SCAN) {
        return "more than 4 components";
    }
#ifndef D_ARITH_CODING_SUPPORTED
    if (frame->is_arithmetic) {
        return "arithmetic coding";
    }
#endif
    return frame->width > JPEG_MAX_DIMENSION || frame->height > JPEG_MAX_DIMENSION
               ? "a side of over 65,500 pixels"
               : NULL;
}

static bool is_within_limits(struct jpeg_stream *stream)
{
    const struct jpeg_frame *frame = &stream->frame;
    uint64_t mcu_count = jpeg_divide_up(frame->width, BLOCK_SIDE * frame->most_horizontal) *
                         jpeg_divide_up(frame->height, BLOCK_SIDE * frame->most_vertical);
    uint64_t blocks = 0;
    for (unsigned index = 0; index < frame->component_count; index++) {
        blocks += mcu_count * frame->components[index].horizontal * frame->components[index].vertical;
    }
    if (frame->process == PROCESS_PROGRESSIVE && blocks > PROGRESSIVE_BLOCK_LIMIT) {
        limit_exceeded(stream->context, frame->offset,
                       "the progressive picture has %s blocks; --deep decodes at most %s", GROUPED(blocks),
                       GROUPED(PROGRESSIVE_BLOCK_LIMIT));
    } else if (stream->block_visits > BLOCK_VISIT_LIMIT) {
        limit_exceeded(stream->context, frame->offset,
                       "the scans cover %s blocks in all; --deep decodes at most %s",
                       GROUPED(stream->block_visits), GROUPED(BLOCK_VISIT_LIMIT));
    }
    return !context_stopped(stream->context);
}

static void ask_libjpeg(struct jpeg_stream *stream, struct reader bytes)
{
    struct jpeg_decoding decoding = {.stream = stream, .bytes = bytes};
    decoding.buffer = is_within_limits(stream)
                          ? arena_resize(stream->context, NULL, min_u64(reader_size(&bytes), FEED_SIZE), 1)
                          : NULL;
    if (decoding.buffer) {
        run(&decoding);
        arena_free(stream->context, decoding.buffer);
    }
}

static void report_worst_scan(struct jpeg_stream *stream)
{
    static const char *const texts[] = {
        [HUFFMAN_ZEROS_LEFT] = "zero bytes are left over",
        [HUFFMAN_FEW_BYTES_LEFT] = "a few bytes are left over",
        [HUFFMAN_BYTES_LEFT] = "data is left over",
        [HUFFMAN_BAD_CODE] = "a code is undefined, or runs past the end of its block",
        [HUFFMAN_OUT_OF_DATA] = "the data runs out",
    };
    const struct huffman_outcome *outcome = &stream->worst_outcome;
    JPEG_FINDING(stream, outcome->ending < HUFFMAN_BYTES_LEFT ? JPEG_PADDED_DATA : JPEG_CORRUPT_DATA,
                 outcome->offset, "after %s coded units of scan %s, by byte %s, %s",
                 GROUPED(outcome->mcus_read), GROUPED(stream->worst_scan), GROUPED(outcome->offset),
                 texts[outcome->ending]);
}

void jpeg_decode(struct jpeg_stream *stream, struct reader bytes)
{
    enum huffman_ending ending = stream->worst_outcome.ending;
    bool is_followed = stream->scans_followed == stream->scan_count;
    const char *reason = obstacle(stream);
    if (!reason && (!is_followed || ending > HUFFMAN_ZEROS_LEFT)) {
        ask_libjpeg(stream, bytes);
    } else if (!is_followed) {
        JPEG_FINDING(stream, JPEG_NOT_DECODED, stream->frame.offset,
                     "--deep does not decode a picture with %s", reason);
    }
    /* A bad code marks the place of the damage, whereas libjpeg mostly notices at the end of the scan. */
    if (ending == HUFFMAN_BAD_CODE || (ending != HUFFMAN_EXACT && jpeg_is_sound(stream))) {
        report_worst_scan(stream);
    }
}
