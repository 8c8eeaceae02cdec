#include "tests/parsers/formats/mxf/builders.h"

#define LABEL "\x06\x0E\x2B\x34\x04\x01\x01\x01"
#define PACK "\x06\x0E\x2B\x34\x02\x05\x01\x01\x0D\x01\x02\x01\x01"
#define PACK_SIZE (MXF_KEY_AND_LENGTH + 88)
#define BODY_ID 1

/* Each set's instance is sixteen times its letter. */
enum {
    PREFACE = 'A',
    WRITER,
    STORAGE,
    CONTAINER,
    MATERIAL,
    SOURCE,
    DESCRIPTORS,
    PICTURE,
    SOUND,
    TIMECODE,
    FIRST_TRACK,
};

static void put_packet(struct bytes *file, struct span key, const struct bytes *value)
{
    put_span(file, key);
    put_repeated(file, 0, 16 - key.size);
    put_u32(file, 0x83000000 | bytes_size(value));
    put_bytes(file, value);
}

static void put_item(struct bytes *set, uint16_t tag, struct span value)
{
    put_u16(set, tag);
    put_u16(set, value.size);
    put_span(set, value);
}

static void put_number(struct bytes *set, uint16_t tag, uint64_t value, size_t width)
{
    put_u16(set, tag);
    put_u16(set, width);
    put_unsigned(set, value, width);
}

static void put_letters(struct bytes *set, uint16_t tag, int letter, size_t size)
{
    put_u16(set, tag);
    put_u16(set, size);
    put_repeated(set, (uint8_t)letter, size);
}

/* To `count` sets, whose letters follow each other. */
static void put_references(struct bytes *set, uint16_t tag, int first, size_t count)
{
    struct bytes *batch = bytes_new();
    put_u32(batch, count);
    put_u32(batch, 16);
    for (size_t index = 0; index < count; index++) {
        put_repeated(batch, (uint8_t)(first + index), 16);
    }
    put_item(set, tag, bytes_span(batch));
}

/* Empties `items` for the next set. */
static void put_set(struct bytes *metadata, uint8_t set_class, int letter, struct bytes *items)
{
    struct bytes *key = bytes_of(SPAN("\x06\x0E\x2B\x34\x02\x53\x01\x01\x0D\x01\x01\x01\x01\x01"));
    put_u8(key, set_class);
    put_letters(items, 0x3C0A, letter, 16);
    put_packet(metadata, bytes_span(key), items);
    items->buffer.size = 0;
}

/* Track 0 is the material package's timecode, 1 the picture and 2 the sound. */
static void put_track(struct bytes *metadata, const struct mxf_plan *plan, int id, uint64_t duration)
{
    const uint32_t numbers[] = {0, plan->is_clip ? 0x15010901 : 0x15010801, 0x16010101};
    struct bytes *items = bytes_new();
    put_number(items, 0x4801, id, 4);
    put_number(items, 0x4804, numbers[id], 4);
    put_number(items, 0x4B01, 25ull << 32 | 1, 8);
    put_letters(items, 0x4803, FIRST_TRACK + 3 + id, 16);
    put_set(metadata, 0x3B, FIRST_TRACK + id, items);
    put_number(items, 0x0202, duration, 8);
    put_references(items, 0x1001, TIMECODE, id == 0);
    put_set(metadata, 0x0F, FIRST_TRACK + 3 + id, items);
}

static void put_descriptors(struct bytes *metadata, const struct mxf_plan *plan)
{
    struct bytes *items = bytes_new();
    put_references(items, 0x3F01, PICTURE, 2);
    put_set(metadata, 0x44, DESCRIPTORS, items);

    put_number(items, 0x3006, 1, 4);
    put_item(items, 0x3004,
             plan->jpeg2000.size ? SPAN(LABEL "\x0D\x01\x03\x01\x02\x0C\x01\x00")
                                 : SPAN(LABEL "\x0D\x01\x03\x01\x02\x05\x7F\x01"));
    put_number(items, 0x3203, 4, 4);
    put_number(items, 0x3202, 2, 4);
    put_number(items, 0x320C, 1, 1);
    put_number(items, 0x3301, 8, 4);
    put_number(items, 0x3302, 2, 4);
    put_set(metadata, 0x28, PICTURE, items);

    put_number(items, 0x3006, 2, 4);
    put_item(items, 0x3004,
             plan->is_d10 ? SPAN(LABEL "\x0D\x01\x03\x01\x02\x01\x01\x01")
                          : SPAN(LABEL "\x0D\x01\x03\x01\x02\x06\x03\x00"));
    put_number(items, 0x3D03, 8000ull << 32 | 1, 8);
    put_number(items, 0x3D07, 1, 4);
    put_number(items, 0x3D01, 16, 4);
    put_set(metadata, plan->is_d10 ? 0x42 : 0x47, SOUND, items);
}

static struct bytes *build_metadata(const struct mxf_plan *plan, uint64_t duration)
{
    struct bytes *metadata = bytes_new();
    put_packet(metadata, SPAN(PACK "\x05\x01"),
               bytes_of(SPAN("\0\0\0\1\0\0\0\x12\x3C\x0A\x06\x0E\x2B\x34\1\1\1\1\1\1\x15\2\0\0\0\0")));
    struct bytes *items = bytes_new();
    put_item(items, 0x3B02, SPAN("\x07\xD4\x02\x1D\x0D\x05\x3B\x00"));
    put_letters(items, 0x3B03, STORAGE, 16);
    put_references(items, 0x3B06, WRITER, 1);
    put_set(metadata, 0x2F, PREFACE, items);
    put_item(items, 0x3C02, SPAN("\0W\0\xE9\xD8\x3C\xDF\x9E"));
    put_set(metadata, 0x30, WRITER, items);
    put_references(items, 0x1901, MATERIAL, 2);
    put_references(items, 0x1902, CONTAINER, 1);
    put_set(metadata, 0x18, STORAGE, items);
    put_letters(items, 0x2701, 'u', 32);
    put_number(items, 0x3F07, BODY_ID, 4);
    put_set(metadata, 0x23, CONTAINER, items);
    put_references(items, 0x4403, FIRST_TRACK, 1);
    put_set(metadata, 0x36, MATERIAL, items);
    put_letters(items, 0x4401, 'u', 32);
    put_references(items, 0x4403, FIRST_TRACK + 1, 2);
    put_letters(items, 0x4701, DESCRIPTORS, 16);
    put_set(metadata, 0x37, SOURCE, items);
    put_number(items, 0x1501, 90026, 8);
    put_number(items, 0x1502, 25, 2);
    put_set(metadata, 0x14, TIMECODE, items);
    for (int id = 0; id <= 2; id++) {
        put_track(metadata, plan, id, duration);
    }
    put_descriptors(metadata, plan);
    return metadata;
}

static struct bytes *build_sound(const struct mxf_plan *plan)
{
    struct bytes *sound = bytes_new();
    sound->little_endian = true;
    if (plan->is_d10) {
        put_u8(sound, 0);
        put_u16(sound, MXF_SAMPLES_IN_A_FRAME);
        put_u8(sound, 1);
    }
    put_repeated(sound, 0x11, MXF_SAMPLES_IN_A_FRAME * (plan->is_d10 ? 32 : 2));
    return sound;
}

/* Adds the index's entries to `entries`. */
static struct bytes *build_essence(const struct mxf_plan *plan, struct bytes *entries)
{
    struct bytes *essence = bytes_new();
    struct bytes *picture = bytes_new();
    size_t frames = MXF_FRAMES - plan->missing_frames;
    for (size_t frame = 0; frame < (plan->is_clip ? frames : 1); frame++) {
        put_span(picture, plan->jpeg2000.size ? plan->jpeg2000 : SPAN("sixteen pixels ... of two rows.."));
    }
    struct bytes *picture_key = bytes_of(MXF_PICTURE_KEY);
    put_span(picture_key, plan->is_clip ? SPAN("\x01\x09\x01") : SPAN("\x01\x08\x01"));
    struct bytes *sound_key = bytes_of(MXF_SOUND_KEY);
    put_span(sound_key, SPAN("\x01\x01\x01"));
    put_u32(entries, frames);
    put_u32(entries, 11);
    for (size_t frame = 0; frame < frames; frame++) {
        put_unsigned(entries, 0x80, 3);
        put_u64(entries, bytes_size(essence));
        if (frame == 0 || !plan->is_clip) {
            put_packet(essence, bytes_span(picture_key), picture);
        }
        put_packet(essence, bytes_span(sound_key), build_sound(plan));
    }
    return essence;
}

static struct bytes *build_index(const struct mxf_plan *plan, const struct bytes *entries)
{
    struct bytes *items = bytes_new();
    put_number(items, 0x3F0D, MXF_FRAMES - plan->missing_frames, 8);
    put_number(items, 0x3F05, plan->constant_unit_size, 4);
    put_number(items, 0x3F07, BODY_ID, 4);
    if (!plan->constant_unit_size) {
        put_item(items, 0x3F0A, bytes_span(entries));
    }
    struct bytes *index = bytes_new();
    put_packet(index, SPAN("\x06\x0E\x2B\x34\x02\x53\x01\x01\x0D\x01\x02\x01\x01\x10\x01"), items);
    return index;
}

struct partition {
    uint8_t kind;
    uint8_t status;
    size_t previous;
    size_t footer;
    const struct bytes *metadata;
    const struct bytes *index;
    const struct bytes *essence;
};

static void put_partition(struct bytes *file, struct partition partition)
{
    struct bytes *key = bytes_of(SPAN(PACK));
    put_u8(key, partition.kind);
    put_u8(key, partition.status);
    struct bytes *pack = bytes_of(SPAN("\0\1\0\3\0\0\0\1"));
    put_u64(pack, bytes_size(file));
    put_u64(pack, partition.previous);
    put_u64(pack, partition.footer);
    put_u64(pack, bytes_size(partition.metadata));
    put_u64(pack, bytes_size(partition.index));
    put_u32(pack, bytes_size(partition.index) ? 2 : 0);
    put_u64(pack, 0);
    put_u32(pack, bytes_size(partition.essence) ? BODY_ID : 0);
    put_span(pack, SPAN(LABEL "\x0D\x01\x02\x01\x01\x01\x09\x00"));
    put_u64(pack, 16);
    put_packet(file, bytes_span(key), pack);
    put_bytes(file, partition.metadata);
    put_bytes(file, partition.index);
    put_bytes(file, partition.essence);
}

struct bytes *mxf_build(struct mxf_plan plan)
{
    struct bytes *none = bytes_new();
    struct bytes *entries = bytes_new();
    struct bytes *metadata = build_metadata(&plan, plan.is_open ? UINT64_MAX : MXF_FRAMES);
    struct bytes *essence = build_essence(&plan, entries);
    size_t body = PACK_SIZE + bytes_size(metadata);
    size_t footer = body + PACK_SIZE + bytes_size(essence);

    struct bytes *file = bytes_new();
    put_partition(file, (struct partition){2, plan.is_open ? 1 : 4, 0, plan.is_open ? 0 : footer, metadata,
                                           none, none});
    put_partition(file, (struct partition){3, 4, 0, 0, none, none, essence});
    put_partition(file, (struct partition){4, 4, body, footer,
                                           plan.repeats_metadata ? build_metadata(&plan, MXF_FRAMES) : none,
                                           build_index(&plan, entries), none});
    if (plan.has_random_index) {
        struct bytes *list = bytes_new();
        const size_t positions[] = {0, body, footer};
        for (size_t index = 0; index < COUNT_OF(positions); index++) {
            put_u32(list, positions[index] == body ? BODY_ID : 0);
            put_u64(list, positions[index]);
        }
        put_u32(list, MXF_KEY_AND_LENGTH + bytes_size(list) + 4);
        put_packet(file, SPAN(PACK "\x11\x01"), list);
    }
    return file;
}
