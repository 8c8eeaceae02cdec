/* Video that is coded from frame to frame: AVC, HEVC, MPEG-1, 2 and 4, AV1, VP8 and VP9. */
#include "parsers/core/bit_reader.h"
#include "parsers/shared/framing/codecs.h"

/* The codecs with start codes allow two zeros in a row within a unit. This many are no writer's slip. */
#define FORBIDDEN_ZERO_RUN 32
#define FAULT_ZERO_RUN "is broken by a run of zero bytes"

#define FORBIDDEN_BIT 0x80
#define AVC_LAST_SLICE_TYPE 5
#define HEVC_LAST_SLICE_TYPE 31
#define SHORT_VIDEO_MARKER 0x20

#define OBU_HAS_EXTENSION 0x04
#define OBU_HAS_SIZE 0x02
#define OBU_FRAME_HEADER 3
#define OBU_TILE_GROUP 4
#define OBU_FRAME 6
#define OBU_LAST_PICTURE_TYPE 7
#define LEB128_LONGEST 8

#define VP8_START_CODE SPAN("\x9D\x01\x2A")
#define VP9_FRAME_MARKER 2
#define VP9_SYNC_CODE 0x498342
#define VP9_LAST_PROFILE 3
#define VP9_INDEX_MARKER 6

/* Zeros may pad a unit, so a run of them must end in a start code. */
const char *framing_start_codes(struct framing *framing, struct reader frame)
{
    (void)framing;
    if (reader_remaining(&frame) == 1) {
        return NULL; /* DivX and Xvid mark a delayed frame so. */
    }
    uint64_t zeros = reader_skip_run(&frame, 0);
    uint8_t code = reader_u8(&frame);
    if (frame.failed) {
        return FAULT_ZEROS;
    }
    if (zeros < 2 || (code != 1 && (zeros > 2 || code >> 2 != SHORT_VIDEO_MARKER))) {
        return "does not begin with a start code";
    }
    while (framing_pass_zero_run(&frame, FORBIDDEN_ZERO_RUN)) {
        if (reader_u8(&frame) != 1) {
            return FAULT_ZERO_RUN;
        }
    }
    return NULL;
}

static const char *check_nal_unit(const struct framing *framing, struct reader unit)
{
    uint8_t header = reader_u8(&unit);
    if (header & FORBIDDEN_BIT) {
        return "holds a NAL unit whose forbidden bit is set";
    }
    bool is_slice =
        framing->is_hevc ? header >> 1 <= HEVC_LAST_SLICE_TYPE : (header & 0x1F) <= AVC_LAST_SLICE_TYPE;
    return is_slice && framing_pass_zero_run(&unit, FORBIDDEN_ZERO_RUN) ? FAULT_ZERO_RUN : NULL;
}

/* Writers pad frames with zeros, which read as empty units. */
static const char *check_counted_units(const struct framing *framing, struct reader frame)
{
    bool has_unit = false;
    while (reader_remaining(&frame)) {
        struct reader rest = frame;
        struct reader unit = reader_child(&frame, reader_unsigned(&frame, framing->length_size));
        if (frame.failed) {
            reader_skip_run(&rest, 0);
            if (reader_remaining(&rest)) {
                return "holds a NAL unit that runs past its end";
            }
        }
        has_unit |= reader_size(&unit) > 0;
        const char *fault = check_nal_unit(framing, unit);
        if (fault) {
            return fault;
        }
    }
    return has_unit ? NULL : FAULT_ZEROS;
}

/* Some writers keep the start codes although their record promises lengths, and decoders bear with them. */
const char *framing_nal_units(struct framing *framing, struct reader frame)
{
    if (!framing->length_size) {
        return framing_start_codes(framing, frame);
    }
    bool has_start_code = span_equals(reader_peek(&frame, 4), SPAN("\0\0\0\1"));
    const char *fault = check_counted_units(framing, frame);
    return fault && has_start_code ? framing_start_codes(framing, frame) : fault;
}

static uint64_t read_leb128(struct reader *reader)
{
    uint64_t value = 0;
    for (unsigned index = 0, byte = 0x80; index < LEB128_LONGEST && (byte & 0x80); index++) {
        byte = reader_u8(reader);
        value |= (uint64_t)(byte & 0x7F) << 7 * index;
    }
    return value;
}

/* AV1, 5.3. The last unit, which is part of a picture, may go without a size, and zeros may follow it. */
const char *framing_av1(struct framing *framing, struct reader frame)
{
    while (reader_remaining(&frame)) {
        uint8_t header = reader_u8(&frame);
        unsigned type = header >> 3 & 0xF;
        if (header == 0 && reader_position(&frame) > 1) {
            reader_skip_run(&frame, 0);
            return reader_remaining(&frame) ? FAULT_ZERO_RUN : NULL;
        }
        bool is_picture = type >= OBU_FRAME_HEADER && type <= OBU_LAST_PICTURE_TYPE;
        if (header & FORBIDDEN_BIT || type == 0 || !(header & OBU_HAS_SIZE || is_picture)) {
            return "holds bytes that start no OBU";
        }
        reader_skip(&frame, header & OBU_HAS_EXTENSION ? 1 : 0);
        uint64_t size = header & OBU_HAS_SIZE ? read_leb128(&frame) : reader_remaining(&frame);
        struct reader unit = reader_child(&frame, size);
        if (type == OBU_TILE_GROUP || type == OBU_FRAME) {
            framing->has_zero_run |= framing_pass_zero_run(&unit, SUSPECT_ZERO_RUN);
        }
    }
    return frame.failed ? "holds an OBU that runs past its end" : NULL;
}

/* RFC 6386, 9.1. */
const char *framing_vp8(struct framing *framing, struct reader frame)
{
    frame.little_endian = true;
    uint64_t tag = reader_unsigned(&frame, 3);
    if (!(tag & 1) && !reader_accept(&frame, VP8_START_CODE)) {
        return "is a key frame without the start code";
    }
    if (!reader_skip(&frame, tag >> 5)) {
        return "has a first partition that runs past its end";
    }
    framing->has_zero_run = framing_pass_zero_run(&frame, SUSPECT_ZERO_RUN);
    return NULL;
}

/* VP9, 6.2. */
static const char *check_vp9_header(struct reader frame)
{
    struct bit_reader bits = {.bytes = frame};
    if (bits_take(&bits, 2) != VP9_FRAME_MARKER) {
        return "does not begin with the frame marker";
    }
    bits_take(&bits, bits_take(&bits, 2) == VP9_LAST_PROFILE);
    bool shows_existing_frame = bits_take(&bits, 1);
    bool is_key_frame = !shows_existing_frame && bits_take(&bits, 3) >> 2 == 0;
    return is_key_frame && bits_take(&bits, 24) != VP9_SYNC_CODE ? "is a key frame without the sync code"
                                                                 : NULL;
}

/* VP9, annex B: a superframe ends in an index of its frames' sizes, between two equal bytes. */
const char *framing_vp9(struct framing *framing, struct reader frame)
{
    const char *fault = check_vp9_header(frame);
    struct reader data = frame;
    framing->has_zero_run = framing_pass_zero_run(&data, SUSPECT_ZERO_RUN);
    struct reader last = reader_slice(&frame, reader_size(&frame) - 1, 1);
    uint8_t marker = reader_u8(&last);
    size_t width = (marker >> 3 & 3U) + 1;
    uint64_t index_size = 2 + width * ((marker & 7U) + 1);
    struct reader index = reader_slice(&frame, reader_size(&frame) - index_size, index_size - 1);
    index.little_endian = true;
    if (marker >> 5 != VP9_INDEX_MARKER || reader_u8(&index) != marker) {
        return fault;
    }
    while (!fault && reader_remaining(&index)) {
        struct reader part = reader_child(&frame, reader_unsigned(&index, width));
        if (frame.failed) {
            return "has an index that lists more bytes than there are";
        }
        /* Encoders hide a frame of one byte, or the index itself, in this way. */
        fault = reader_size(&part) > 1 ? check_vp9_header(part) : NULL;
    }
    return fault;
}
