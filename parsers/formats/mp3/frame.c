/* Inside a frame: its CRC in all three layers, and the side information of layer III. */
#include "io/digest/crc16.h"
#include "parsers/formats/mp3/mp3.h"
#include "parsers/formats/mp3/rules.h"

#define CRC_SIZE 2
#define CRC_POLYNOMIAL 0x8005
#define SUBBANDS 32
#define LAYER_1_ALLOCATION_BITS 4
#define SELECTION_BITS 2
#define MOST_BIG_VALUES 288

/* At most 17 bits, from any position; zeros past the end. */
static unsigned bits_at(struct span bytes, size_t position, unsigned count)
{
    uint32_t window = 0;
    for (size_t index = position / 8; index < position / 8 + 3; index++) {
        window = window << 8 | (index < bytes.size ? bytes.data[index] : 0);
    }
    return window >> (24 - position % 8 - count) & ((1U << count) - 1);
}

static struct span body_of(const struct mpeg_frame *frame, struct span bytes)
{
    return span_from(bytes, MPEG_HEADER_SIZE + (frame->has_crc ? CRC_SIZE : 0));
}

size_t mp3_side_information_size(const struct mpeg_frame *frame)
{
    if (frame->version == MPEG_VERSION_1) {
        return frame->channels == 1 ? 17 : 32;
    }
    return frame->channels == 1 ? 9 : 17;
}

/* The first subband in which both channels share their samples. */
static unsigned stereo_bound(const struct mpeg_frame *frame)
{
    return frame->mode == MPEG_JOINT_STEREO ? 4 * (frame->mode_extension + 1) : SUBBANDS;
}

/* The bits of each subband's allocation: ISO/IEC 11172-3, tables B.2a to B.2d, and 13818-3, table B.1. */
static const char *layer_2_allocation_widths(const struct mpeg_frame *frame)
{
    if (frame->version != MPEG_VERSION_1) {
        return "444433333332222222222222222222";
    }
    unsigned rate = frame->bit_rate / frame->channels;
    if (rate && rate <= 48) {
        return frame->sample_rate == 32000 ? "443333333333" : "44333333";
    }
    if (frame->sample_rate == 48000 || (rate && rate <= 80)) {
        return "444444444443333333333332222";
    }
    return "444444444443333333333332222222";
}

/* The allocations, and the selection of scale factors for each subband that has one. */
static size_t layer_2_protected_bits(const struct mpeg_frame *frame, struct span body)
{
    const char *widths = layer_2_allocation_widths(frame);
    size_t position = 0;
    size_t selections = 0;
    for (unsigned subband = 0; widths[subband]; subband++) {
        unsigned width = (unsigned)(widths[subband] - '0');
        unsigned count = subband < stereo_bound(frame) ? frame->channels : 1;
        for (unsigned index = 0; index < count; index++, position += width) {
            selections += bits_at(body, position, width) ? frame->channels / count : 0;
        }
    }
    return position + selections * SELECTION_BITS;
}

static size_t protected_bits(const struct mpeg_frame *frame, struct span body)
{
    switch (frame->layer) {
    case 1:
        return (size_t)LAYER_1_ALLOCATION_BITS * (SUBBANDS + (frame->channels - 1) * stereo_bound(frame));
    case 2:
        return layer_2_protected_bits(frame, body);
    default:
        return 8 * mp3_side_information_size(frame);
    }
}

void mp3_check_crc(struct context *context, const struct mpeg_frame *frame, struct span bytes)
{
    struct span body = body_of(frame, bytes);
    size_t count = protected_bits(frame, body);
    uint16_t crc = crc16_msb_update(0xFFFF, span_first(span_from(bytes, 2), 2));
    crc = crc16_msb_update(crc, span_first(body, count / 8));
    for (size_t position = count - count % 8; position < count; position++) {
        crc = (uint16_t)(crc << 1 ^ (crc >> 15 != bits_at(body, position, 1) ? CRC_POLYNOMIAL : 0));
    }
    unsigned stored = bits_at(span_from(bytes, MPEG_HEADER_SIZE), 0, 16);
    if (crc != stored) {
        finding(context, &mp3_rules[MP3_FRAME_CRC], frame->offset,
                "the frame at byte %s has the CRC 0x%04X, but its bytes give 0x%04X", GROUPED(frame->offset),
                stored, crc);
    }
}

/* Adds up the bits that the granules take. Returns what is wrong with one, or NULL. */
static const char *read_granules(const struct mpeg_frame *frame, struct span side, size_t *data_bits)
{
    bool is_version_1 = frame->version == MPEG_VERSION_1;
    size_t size = is_version_1 ? 59 : 63;
    size_t switching_position = is_version_1 ? 33 : 38;
    size_t count = (size_t)frame->channels * (is_version_1 ? 2 : 1);
    size_t end = 8 * mp3_side_information_size(frame);
    for (size_t position = end - count * size; position < end; position += size) {
        unsigned length = bits_at(side, position, 12);
        *data_bits += length;
        if (length && bits_at(side, position + 12, 9) > MOST_BIG_VALUES) {
            return "counts more than 576 frequency lines";
        }
        if (length && bits_at(side, position + switching_position, 3) == 4) {
            return "switches to a window of the forbidden type 0";
        }
    }
    return NULL;
}

void mp3_check_side_information(struct context *context, const struct mpeg_frame *frame, struct span bytes,
                                struct mp3_reservoir *reservoir)
{
    struct span side = body_of(frame, bytes);
    size_t reach = bits_at(side, 0, frame->version == MPEG_VERSION_1 ? 9 : 8);
    size_t room = reach + span_from(side, mp3_side_information_size(frame)).size;
    size_t data_bits = 0;
    const char *fault = read_granules(frame, side, &data_bits);
    if (!fault && data_bits > 8 * room) {
        fault = "declares more data than it has room for";
    }
    if (fault) {
        finding(context, &mp3_rules[MP3_BAD_SIDE_INFORMATION], frame->offset, "the frame at byte %s %s",
                GROUPED(frame->offset), fault);
        reservoir->is_known = false;
        return;
    }
    bool lacks_data = reservoir->is_known && data_bits && reach > reservoir->size;
    if (lacks_data) {
        finding(context, &mp3_rules[MP3_MISSING_RESERVOIR], frame->offset,
                "the frame at byte %s takes %zu bytes from earlier frames, which left %s",
                GROUPED(frame->offset), reach, GROUPED(reservoir->size));
    }
    /* A frame without data takes nothing from the reservoir. */
    reservoir->size = data_bits ? room - (data_bits + 7) / 8 : reservoir->size + room - reach;
    reservoir->is_known |= data_bits != 0;
}
