#include "tests/parsers/formats/dv/builders.h"

#define TIMECODE_AT 86
#define RECORDING_DATE_AT 253
#define RECORDING_TIME_AT 258

static void put_block(struct bytes *bytes, unsigned section, unsigned channel, unsigned sequence,
                      unsigned number)
{
    put_u8(bytes, section << 5 | 0x16);
    put_u8(bytes, sequence << 4 | (channel & 1) << 3 | (channel < 2 ? 7 : 3));
    put_u8(bytes, number);
    put_repeated(bytes, section == 4 ? 0 : 0xFF, 77);
}

static void put_sequence(struct bytes *bytes, unsigned channel, unsigned sequence)
{
    static const unsigned opening[][2] = {{0, 0}, {1, 0}, {1, 1}, {2, 0}, {2, 1}, {2, 2}};
    for (size_t index = 0; index < COUNT_OF(opening); index++) {
        put_block(bytes, opening[index][0], channel, sequence, opening[index][1]);
    }
    for (unsigned video = 0; video < 135; video++) {
        if (video % 15 == 0) {
            put_block(bytes, 3, channel, sequence, video / 15);
        }
        put_block(bytes, 4, channel, sequence, video);
    }
}

struct bytes *dv_frames_of(size_t count, bool is_50_hz, unsigned signal_type, unsigned channels)
{
    struct bytes *bytes = bytes_new();
    for (size_t frame = 0; frame < count; frame++) {
        size_t start = bytes_size(bytes);
        for (unsigned channel = 0; channel < channels; channel++) {
            for (unsigned sequence = 0; sequence < (is_50_hz ? 12U : 10U); sequence++) {
                put_sequence(bytes, channel, sequence);
            }
        }
        patch_unsigned(bytes, start + 3, is_50_hz ? 0xBFF8 : 0x3FF8, 2);
        patch_unsigned(bytes, start + TIMECODE_AT, 0x1300590210 | frame << 24, 5);
        patch_unsigned(bytes, start + DV_VIDEO_SOURCE_AT, 0x60FFFFC0FF | signal_type << 8, 5);
        patch_unsigned(bytes, start + DV_VIDEO_CONTROL_AT, 0x613FC8FCFF, 5);
        patch_unsigned(bytes, start + RECORDING_DATE_AT, 0x62FFE3E799, 5);
        patch_unsigned(bytes, start + RECORDING_TIME_AT, 0x63FFB6C8D6, 5);
        patch_unsigned(bytes, start + DV_AUDIO_SOURCE_AT, 0x50D400C080, 5);
    }
    return bytes;
}

struct bytes *dv_frames(size_t count)
{
    return dv_frames_of(count, false, 0, 1);
}
