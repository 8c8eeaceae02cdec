#include "parsers/shared/mpeg_audio/frames.h"

#define SYNC_WORD 0xFFE00000U

/* The sync word, version, layer and sample rate: the same in every frame of a stream. */
#define FIXED_BITS 0xFFFE0C00U
#define BIT_RATE_BITS 0xF000U
#define PADDING_BIT 0x200U
#define SMALLEST_FREE_FRAME 16
#define LOOK_AHEAD (2 * MPEG_LARGEST_FRAME + MPEG_HEADER_SIZE)

/* In kbit/s. Index 0 is the free format, whose frames do not state their size. */
static const uint16_t version_1_bit_rates[][16] = {
    [1] = {0, 32, 64, 96, 128, 160, 192, 224, 256, 288, 320, 352, 384, 416, 448},
    [2] = {0, 32, 48, 56, 64, 80, 96, 112, 128, 160, 192, 224, 256, 320, 384},
    [3] = {0, 32, 40, 48, 56, 64, 80, 96, 112, 128, 160, 192, 224, 256, 320},
};

static const uint16_t later_bit_rates[][16] = {
    [1] = {0, 32, 48, 56, 64, 80, 96, 112, 128, 144, 160, 176, 192, 224, 256},
    [2] = {0, 8, 16, 24, 32, 40, 48, 56, 64, 80, 96, 112, 128, 144, 160},
    [3] = {0, 8, 16, 24, 32, 40, 48, 56, 64, 80, 96, 112, 128, 144, 160},
};

static const uint16_t sample_rates[][4] = {
    [MPEG_VERSION_1] = {44100, 48000, 32000},
    [MPEG_VERSION_2] = {22050, 24000, 16000},
    [MPEG_VERSION_2_5] = {11025, 12000, 8000},
};

static size_t slot_size(const struct mpeg_frame *frame)
{
    return frame->layer == 1 ? 4 : 1;
}

static size_t padding_size(const struct mpeg_frame *frame)
{
    return frame->header & PADDING_BIT ? slot_size(frame) : 0;
}

bool mpeg_read_header(struct span bytes, struct mpeg_frame *frame)
{
    uint32_t header = bytes.size >= MPEG_HEADER_SIZE ? load_be32(bytes.data) : 0;
    if ((header & SYNC_WORD) != SYNC_WORD || (header & BIT_RATE_BITS) == BIT_RATE_BITS) {
        return false;
    }
    frame->header = header;
    frame->version = header >> 19 & 3;
    frame->layer = 4 - (header >> 17 & 3);
    frame->sample_rate = sample_rates[frame->version][header >> 10 & 3];
    if (frame->layer > 3 || frame->sample_rate == 0) {
        return false;
    }
    bool is_version_1 = frame->version == MPEG_VERSION_1;
    frame->has_crc = !(header >> 16 & 1);
    frame->bit_rate = (is_version_1 ? version_1_bit_rates : later_bit_rates)[frame->layer][header >> 12 & 15];
    frame->mode = header >> 6 & 3;
    frame->mode_extension = header >> 4 & 3;
    frame->channels = frame->mode == MPEG_MONO ? 1 : 2;
    frame->samples = frame->layer == 3 && !is_version_1 ? 576 : 1152;
    if (frame->layer == 1) {
        frame->samples = 384;
    }
    size_t size = frame->samples / 8 * frame->bit_rate * 1000 / frame->sample_rate;
    frame->size = size - size % slot_size(frame) + padding_size(frame);
    return true;
}

static bool is_same_stream(uint32_t left, uint32_t right)
{
    return ((left ^ right) & FIXED_BITS) == 0 && !(left & BIT_RATE_BITS) == !(right & BIT_RATE_BITS);
}

/* Reads the header of a frame that goes on the stream of `last_header`. */
static bool read_following(struct span bytes, uint32_t last_header, size_t free_size,
                           struct mpeg_frame *frame)
{
    if (!mpeg_read_header(bytes, frame) || !is_same_stream(frame->header, last_header)) {
        return false;
    }
    frame->size += frame->bit_rate ? 0 : free_size;
    return true;
}

/* Only the distance to the next header tells the size of a frame in free format. */
static size_t measure_free_frame(struct span bytes, const struct mpeg_frame *frame)
{
    bytes = span_first(bytes, MPEG_LARGEST_FRAME + MPEG_HEADER_SIZE);
    for (size_t index = SMALLEST_FREE_FRAME; index + MPEG_HEADER_SIZE <= bytes.size; index++) {
        if (bytes.data[index] == 0xFF && is_same_stream(load_be32(bytes.data + index), frame->header)) {
            return index - padding_size(frame);
        }
    }
    return 0;
}

static bool starts_frames(struct span bytes, bool is_all, size_t *free_size)
{
    struct mpeg_frame first;
    struct mpeg_frame next;
    if (!mpeg_read_header(bytes, &first)) {
        return false;
    }
    *free_size = first.bit_rate ? 0 : measure_free_frame(bytes, &first);
    if (!first.bit_rate && !*free_size) {
        return false;
    }
    bytes = span_from(bytes, first.size + *free_size);
    if (!read_following(bytes, first.header, *free_size, &next)) {
        return false;
    }
    return (is_all && bytes.size == next.size) ||
           read_following(span_from(bytes, next.size), first.header, *free_size, &next);
}

bool mpeg_starts_frames(struct span bytes, bool is_all)
{
    size_t free_size = 0;
    return starts_frames(bytes, is_all, &free_size);
}

/* Moves to where frames start. A short file, or a cut one, may hold too few to confirm one another. */
static bool synchronise(struct mpeg_walk *walk, struct mpeg_frame *frame)
{
    struct reader search = walk->sound;
    for (; reader_find(&search, SPAN("\xFF")); reader_skip(&search, 1)) {
        if (!mpeg_read_header(reader_peek(&search, MPEG_HEADER_SIZE), frame)) {
            continue;
        }
        uint64_t remaining = reader_remaining(&search);
        bool is_short = !walk->last_header && search.offset == walk->sound.offset && frame->bit_rate &&
                        remaining < 2 * frame->size + MPEG_HEADER_SIZE;
        size_t free_size = 0;
        if (is_short ||
            starts_frames(reader_peek(&search, LOOK_AHEAD), remaining <= LOOK_AHEAD, &free_size)) {
            walk->sound = search;
            walk->free_size = free_size;
            frame->size += free_size;
            return true;
        }
    }
    return false;
}

bool mpeg_next_frame(struct mpeg_walk *walk, struct mpeg_frame *frame)
{
    struct span header = reader_peek(&walk->sound, MPEG_HEADER_SIZE);
    if (!read_following(header, walk->last_header, walk->free_size, frame) && !synchronise(walk, frame)) {
        return false;
    }
    walk->last_header = frame->header;
    frame->offset = walk->sound.offset;
    reader_skip(&walk->sound, min_u64(frame->size, reader_remaining(&walk->sound)));
    return true;
}
