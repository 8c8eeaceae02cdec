/* The chain of frames in MPEG audio (ISO/IEC 11172-3 and 13818-3), as radio archives keep it in Broadcast
 * Wave. */
#include "parsers/formats/wave/rules.h"
#include "parsers/formats/wave/wave.h"

#define HEADER_SIZE 4
#define SYNC_WORD 0xFFE00000U

/* The sync word, version, layer and sample rate: the same in every frame of a stream. */
#define FIXED_BITS 0xFFFE0C00U

/* The largest frame, of layer II at 160 kbit/s and 8 kHz, and the header after it. */
#define LOOK_AHEAD (2881 + HEADER_SIZE)

enum version {
    VERSION_2_5,
    VERSION_RESERVED,
    VERSION_2,
    VERSION_1
};
enum layer {
    LAYER_RESERVED,
    LAYER_3,
    LAYER_2,
    LAYER_1
};

/* In kbit/s. Index 0 is the free format, whose frames do not state their size. */
static const uint16_t version_1_bit_rates[][16] = {
    [LAYER_1] = {0, 32, 64, 96, 128, 160, 192, 224, 256, 288, 320, 352, 384, 416, 448},
    [LAYER_2] = {0, 32, 48, 56, 64, 80, 96, 112, 128, 160, 192, 224, 256, 320, 384},
    [LAYER_3] = {0, 32, 40, 48, 56, 64, 80, 96, 112, 128, 160, 192, 224, 256, 320},
};

static const uint16_t later_bit_rates[][16] = {
    [LAYER_1] = {0, 32, 48, 56, 64, 80, 96, 112, 128, 144, 160, 176, 192, 224, 256},
    [LAYER_2] = {0, 8, 16, 24, 32, 40, 48, 56, 64, 80, 96, 112, 128, 144, 160},
    [LAYER_3] = {0, 8, 16, 24, 32, 40, 48, 56, 64, 80, 96, 112, 128, 144, 160},
};

static const uint16_t sample_rates[][4] = {
    [VERSION_1] = {44100, 48000, 32000},
    [VERSION_2] = {22050, 24000, 16000},
    [VERSION_2_5] = {11025, 12000, 8000},
};

/* 0 unless the bytes start with a frame's header. */
static size_t frame_size(struct span bytes)
{
    uint32_t header = bytes.size >= HEADER_SIZE ? load_be32(bytes.data) : 0;
    unsigned version = header >> 19 & 3;
    unsigned layer = header >> 17 & 3;
    size_t bit_rate =
        (version == VERSION_1 ? version_1_bit_rates : later_bit_rates)[layer][header >> 12 & 15];
    size_t sample_rate = sample_rates[version][header >> 10 & 3];
    size_t padding = header >> 9 & 1;
    if ((header & SYNC_WORD) != SYNC_WORD || !bit_rate || !sample_rate) {
        return 0;
    }
    if (layer == LAYER_1) {
        return (12000 * bit_rate / sample_rate + padding) * 4;
    }
    return (layer == LAYER_3 && version != VERSION_1 ? 72000 : 144000) * bit_rate / sample_rate + padding;
}

static bool starts_two_frames(struct span bytes)
{
    size_t size = frame_size(bytes);
    return size && frame_size(span_from(bytes, size)) &&
           ((load_be32(bytes.data) ^ load_be32(bytes.data + size)) & FIXED_BITS) == 0;
}

static bool find_frames(struct reader *sound)
{
    while (reader_find(sound, SPAN("\xFF"))) {
        if (starts_two_frames(reader_peek(sound, LOOK_AHEAD))) {
            return true;
        }
        reader_skip(sound, 1);
    }
    return false;
}

/* Writers leave tags and padding before and after the frames, so only a gap between frames is a fault. */
void wave_check_mpeg_frames(struct context *context, struct reader sound)
{
    for (bool has_frames = find_frames(&sound); has_frames;) {
        for (size_t size; (size = frame_size(reader_peek(&sound, HEADER_SIZE)));) {
            reader_skip(&sound, min_u64(size, reader_remaining(&sound)));
        }
        uint64_t gap = sound.offset;
        bool is_tag = riff_starts_id3_tag(sound);
        has_frames = find_frames(&sound);
        if (has_frames && !is_tag) {
            finding(context, &wave_rules[WAVE_LOST_SYNC], gap,
                    "expected an MPEG audio frame at byte %s, but the next is at byte %s", GROUPED(gap),
                    GROUPED(sound.offset));
        }
    }
}
