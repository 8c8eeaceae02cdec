/* Frame headers (RFC 9639, 9.1), and whether the frames agree with one another and with the streaminfo block.
 */
#include "parsers/shared/flac/flac.h"
#include "parsers/shared/flac/rules.h"

#include <stdio.h>

#define SYNC_CODE 0xFFF8
#define CRC_8_POLYNOMIAL 0x07
#define LAST_CHANNEL_CODE 10
#define MOST_INDEPENDENT_CHANNELS 8
#define RESERVED_DEPTH_CODE 3
#define MD5_POSITION 18

enum {
    BLOCK_SIZE_IN_8_BITS = 6,
    BLOCK_SIZE_IN_16_BITS = 7,
    RATE_IN_KILOHERTZ = 12,
    RATE_IN_HERTZ = 13,
    RATE_IN_TENS = 14,
    RATE_FORBIDDEN = 15
};

static uint8_t crc_8(struct span bytes)
{
    uint8_t crc = 0;
    for (size_t index = 0; index < bytes.size; index++) {
        crc ^= bytes.data[index];
        for (int bit = 0; bit < 8; bit++) {
            crc = (uint8_t)(crc << 1 ^ (crc & 0x80 ? CRC_8_POLYNOMIAL : 0));
        }
    }
    return crc;
}

/* Like UTF-8, but of up to seven bytes. */
static bool read_coded_number(struct reader *header, uint64_t *number)
{
    unsigned first = reader_u8(header);
    int ones = __builtin_clz(~(first << 24));
    *number = first & 0x7FU >> ones;
    for (int index = 1; index < ones; index++) {
        unsigned byte = reader_u8(header);
        if (byte >> 6 != 2) {
            return false;
        }
        *number = *number << 6 | (byte & 0x3F);
    }
    return ones != 1 && ones != 8;
}

static uint32_t read_block_size(struct reader *header, unsigned code)
{
    static const uint16_t sizes[16] = {0,   192, 576,  1152, 2304, 4608, 0,     0,
                                       256, 512, 1024, 2048, 4096, 8192, 16384, 32768};
    if (code == BLOCK_SIZE_IN_8_BITS || code == BLOCK_SIZE_IN_16_BITS) {
        return (uint32_t)reader_unsigned(header, code == BLOCK_SIZE_IN_8_BITS ? 1 : 2) + 1;
    }
    return sizes[code];
}

static uint32_t read_sample_rate(const struct flac_stream *stream, struct reader *header, unsigned code)
{
    static const uint32_t rates[16] = {0,     88200, 176400, 192000, 8000,  16000,
                                       22050, 24000, 32000,  44100,  48000, 96000};
    switch (code) {
    case 0:
        return stream->format.sample_rate;
    case RATE_IN_KILOHERTZ:
        return reader_u8(header) * 1000U;
    case RATE_IN_HERTZ:
        return reader_u16(header);
    case RATE_IN_TENS:
        return reader_u16(header) * 10U;
    default:
        return rates[code];
    }
}

bool flac_read_frame_header(const struct flac_stream *stream, struct span bytes, struct flac_frame *frame)
{
    static const uint8_t depths[] = {0, 8, 12, 0, 16, 20, 24, 32};
    struct source storage;
    struct reader header = reader_in_memory(&storage, bytes);
    uint32_t codes = reader_u32(&header);
    unsigned rate_code = codes >> 8 & 15;
    unsigned channel_code = codes >> 4 & 15;
    unsigned depth_code = codes >> 1 & 7;
    if (codes >> 17 != SYNC_CODE >> 1 || rate_code == RATE_FORBIDDEN || channel_code > LAST_CHANNEL_CODE ||
        depth_code == RESERVED_DEPTH_CODE || codes & 1 || !read_coded_number(&header, &frame->number)) {
        return false;
    }
    frame->is_variable = codes >> 16 & 1;
    frame->block_size = read_block_size(&header, codes >> 12 & 15);
    frame->format.sample_rate = read_sample_rate(stream, &header, rate_code);
    frame->format.channels = channel_code < MOST_INDEPENDENT_CHANNELS ? channel_code + 1 : 2;
    frame->format.bits = depth_code ? depths[depth_code] : stream->format.bits;
    return reader_skip(&header, 1) && frame->block_size && crc_8(span_first(bytes, header.offset)) == 0;
}

bool flac_is_same_format(struct flac_format left, struct flac_format right)
{
    return left.sample_rate == right.sample_rate && left.channels == right.channels &&
           left.bits == right.bits;
}

/* Before 2007, only differing sizes in the streaminfo block told that frames count samples (appendix B.1). */
bool flac_frame_follows(const struct flac_stream *stream, const struct flac_frame *frame,
                        const struct flac_frame *next)
{
    bool may_count_samples = frame->is_variable || stream->smallest_block != stream->largest_block;
    return frame->is_variable == next->is_variable &&
           ((!frame->is_variable && next->number == frame->number + 1) ||
            (may_count_samples && next->number == frame->number + frame->block_size));
}

static void check_format(const struct flac_stream *stream, const struct flac_frame *frame)
{
    struct flac_format expected = stream->frames ? stream->last.format : stream->format;
    if (!flac_is_same_format(frame->format, expected)) {
        finding(stream->context, &flac_rules[stream->frames ? FLAC_FORMAT_CHANGE : FLAC_STREAMINFO_MISMATCH],
                frame->offset,
                "the frame at byte %s has %s Hz, %u channels and %u bits; expected %s, %u and %u",
                GROUPED(frame->offset), GROUPED(frame->format.sample_rate), frame->format.channels,
                frame->format.bits, GROUPED(expected.sample_rate), expected.channels, expected.bits);
    }
}

static void check_sizes(const struct flac_stream *stream, const struct flac_frame *frame, uint64_t size)
{
    const struct rule *rule = &flac_rules[FLAC_STREAMINFO_MISMATCH];
    if (frame->block_size > stream->largest_block) {
        finding(stream->context, rule, frame->offset, "a frame has %s samples, but the most is given as %s",
                GROUPED(frame->block_size), GROUPED(stream->largest_block));
    }
    if (stream->frames && stream->last.block_size < stream->smallest_block) {
        finding(stream->context, rule, stream->last.offset,
                "a frame before the last has %s samples, but the fewest is given as %s",
                GROUPED(stream->last.block_size), GROUPED(stream->smallest_block));
    }
    if (stream->largest_frame && size > stream->largest_frame) {
        finding(stream->context, rule, frame->offset, "a frame has %s bytes, but the most is given as %s",
                GROUPED(size), GROUPED(stream->largest_frame));
    }
}

static void check_number(const struct flac_stream *stream, const struct flac_frame *frame)
{
    if (stream->frames == 0 && frame->number && !stream->may_start_late) {
        finding(stream->context, &flac_rules[FLAC_FRAME_NUMBER], frame->offset,
                "the first frame has the number %s; expected 0", GROUPED(frame->number));
    } else if (stream->frames && !flac_frame_follows(stream, &stream->last, frame)) {
        finding(stream->context, &flac_rules[FLAC_FRAME_NUMBER], frame->offset,
                "the frame at byte %s has the number %s, which does not follow %s", GROUPED(frame->offset),
                GROUPED(frame->number), GROUPED(stream->last.number));
    }
}

void flac_count_frame(struct flac_stream *stream, const struct flac_frame *frame, uint64_t size)
{
    if (stream->has_streaminfo) {
        check_format(stream, frame);
    }
    if (stream->has_streaminfo && flac_is_same_format(frame->format, stream->format)) {
        check_sizes(stream, frame, size);
    }
    if (!stream->is_damaged) {
        check_number(stream, frame);
    }
    stream->last = *frame;
    stream->frames++;
    stream->samples += frame->block_size;
    stream->bytes += size;
}

void flac_add_frame(struct flac_stream *stream, const struct flac_frame *frame, struct reader bytes)
{
    flac_count_frame(stream, frame, reader_size(&bytes));
    if (stream->context->options->deep && flac_can_decode(frame) &&
        flac_decode_frame(stream, frame, bytes) != reader_size(&bytes)) {
        stream->is_damaged = true;
        finding(stream->context, &flac_rules[FLAC_UNDECODABLE_FRAME], frame->offset,
                "the frame at byte %s passes its CRC, but does not decode", GROUPED(frame->offset));
    }
}

static void to_hexadecimal(const uint8_t digest[MD5_DIGEST_LENGTH], char text[2 * MD5_DIGEST_LENGTH + 1])
{
    for (size_t index = 0; index < MD5_DIGEST_LENGTH; index++) {
        snprintf(text + 2 * index, 3, "%02x", digest[index]);
    }
}

static void check_md5(struct flac_stream *stream)
{
    struct context *context = stream->context;
    const uint8_t *stored = stream->streaminfo + MD5_POSITION;
    uint8_t computed[MD5_DIGEST_LENGTH] = {0};
    if (memcmp(stored, computed, sizeof computed) == 0) {
        finding(context, &flac_rules[FLAC_NO_MD5], stream->streaminfo_offset,
                "the MD5 of the samples is unset");
        return;
    }
    char stored_text[2 * MD5_DIGEST_LENGTH + 1];
    char computed_text[sizeof stored_text];
    to_hexadecimal(stored, stored_text);
    property_string(context, "flac.md5", stored_text);
    if (!context->options->deep || stream->is_damaged || stream->frames == 0) {
        return;
    }
    if (stream->summed_frames != stream->frames) {
        limit_exceeded(context, NO_OFFSET, "samples of more than 24 bits need libFLAC 1.4 or later");
        return;
    }
    MD5_Final(computed, &stream->md5);
    bool matches = memcmp(stored, computed, sizeof computed) == 0;
    property_boolean(context, "flac.md5_verified", matches);
    if (!matches) {
        to_hexadecimal(computed, computed_text);
        finding(context, &flac_rules[FLAC_MD5_MISMATCH], stream->streaminfo_offset,
                "the samples have the MD5 %s, but the streaminfo block gives %s", computed_text, stored_text);
    }
}

void flac_finish(struct flac_stream *stream)
{
    struct context *context = stream->context;
    property_unsigned(context, "flac.frames", stream->frames);
    if (!stream->has_streaminfo) {
        return;
    }
    property_unsigned(context, "flac.block_size", stream->largest_block);
    if (!stream->is_damaged && stream->declared_samples && stream->declared_samples != stream->samples) {
        stream->is_damaged = stream->samples < stream->declared_samples;
        finding(context, &flac_rules[stream->is_damaged ? FLAC_TRUNCATED : FLAC_STREAMINFO_MISMATCH],
                stream->streaminfo_offset, "the frames hold %s samples, but the streaminfo block counts %s",
                GROUPED(stream->samples), GROUPED(stream->declared_samples));
    }
    check_md5(stream);
}
