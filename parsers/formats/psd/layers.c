/* The layer and mask information section: the layers' records, their channels, and the tagged blocks. */
#include "parsers/formats/psd/document.h"
#include "parsers/shared/boxes/boxes.h"

#include <stdio.h>

#define LARGE_SIGNATURE FOURCC('8', 'B', '6', '4')
#define BLOCK_HEADER_SIZE 12
#define BLENDING_SIZE 8 /* the mode, opacity, clipping, flags and filler */
#define CHANNEL_USER_MASK (-2)

/* Documents of 16 and 32 bits keep their layers in a tagged block. */
#define LAYER_KEYS "LayrLr16Lr32"
#define TRANSPARENCY_KEYS "MtrnMt16Mt32"

/* In PSB, these have a length of 8 bytes. */
#define LARGE_KEYS LAYER_KEYS TRANSPARENCY_KEYS "LMskAlphFMsklnk2lnk3lnkEFEidFXidPxSDcinfpths"

struct psd_area {
    uint64_t width;
    uint64_t height;
};

struct psd_channel {
    unsigned layer; /* from 1 */
    int id;
    uint64_t size;
    struct psd_area area;
};

struct psd_channels {
    struct psd_channel *items;
    size_t count;
    size_t capacity;
};

static struct psd_area read_rectangle(struct reader *reader)
{
    int64_t top = (int32_t)reader_u32(reader);
    int64_t left = (int32_t)reader_u32(reader);
    int64_t bottom = (int32_t)reader_u32(reader);
    int64_t right = (int32_t)reader_u32(reader);
    if (bottom <= top || right <= left) {
        return (struct psd_area){0, 0};
    }
    return (struct psd_area){(uint64_t)(right - left), (uint64_t)(bottom - top)};
}

/* Writers pad a block to 1, 2 or 4 bytes, and do not always count the padding in its length. */
static bool next_block(struct psd *psd, struct reader *blocks, uint32_t *key, struct reader *data)
{
    for (unsigned padding = 0; padding < 3; padding++) {
        reader_accept(blocks, SPAN("\0"));
    }
    if (reader_remaining(blocks) < BLOCK_HEADER_SIZE) {
        return false;
    }
    uint64_t offset = blocks->offset;
    uint32_t signature = reader_fourcc(blocks);
    *key = reader_fourcc(blocks);
    bool is_wide = psd->is_large && (signature == LARGE_SIGNATURE || box_type_among(*key, LARGE_KEYS));
    *data = reader_child(blocks, is_wide ? reader_u64(blocks) : reader_u32(blocks));
    if (blocks->failed || (signature != PSD_SIGNATURE && signature != LARGE_SIGNATURE)) {
        PSD_FINDING(psd, box_type_among(*key, LAYER_KEYS) ? PSD_BAD_LAYER : PSD_BAD_BLOCK, offset,
                    "the block '%s' at byte %s %s", FOURCC_TEXT(*key), GROUPED(offset),
                    blocks->failed ? "runs past the end of its section" : "does not start with 8BIM");
        return false;
    }
    OUTLINE(psd->context, offset, blocks->offset - offset, "block %s", FOURCC_TEXT(*key));
    return true;
}

/* Returns the area of the layer's mask. */
static struct psd_area read_extra_data(struct psd *psd, struct reader *extra)
{
    if (!reader_remaining(extra)) {
        return (struct psd_area){0, 0};
    }
    struct reader mask = reader_child(extra, reader_u32(extra));
    struct psd_area area = read_rectangle(&mask);
    reader_skip(extra, reader_u32(extra)); /* blending ranges */
    property_add_text(psd->context, "psd.layer_names", reader_take(extra, reader_u8(extra)));
    struct reader blocks = *extra;
    uint32_t key = 0;
    for (struct reader data; next_block(psd, &blocks, &key, &data);) {
        /* Their content is text, effects and settings, which are not checked. */
    }
    return area;
}

static bool read_record(struct psd *psd, struct reader *records, unsigned layer,
                        struct psd_channels *channels)
{
    uint64_t offset = records->offset;
    struct psd_area area = read_rectangle(records);
    size_t first = channels->count;
    for (unsigned count = reader_u16(records); count && !records->failed; count--) {
        struct psd_channel *items = arena_reserve(psd->context, channels->items, &channels->capacity,
                                                  channels->count + 1, sizeof *items);
        if (!items) {
            return false;
        }
        channels->items = items;
        int id = (int16_t)reader_u16(records);
        items[channels->count++] = (struct psd_channel){layer, id, psd_read_length(psd, records), area};
    }
    bool has_signature = reader_fourcc(records) == PSD_SIGNATURE;
    reader_skip(records, BLENDING_SIZE);
    struct reader extra = reader_child(records, reader_u32(records));
    if (has_signature && !records->failed) {
        OUTLINE(psd->context, offset, records->offset - offset, "record of layer %u", layer);
        struct psd_area mask = read_extra_data(psd, &extra);
        for (size_t index = first; index < channels->count; index++) {
            if (channels->items[index].id == CHANNEL_USER_MASK) {
                channels->items[index].area = mask;
            }
        }
    }
    if (!has_signature || extra.failed) {
        PSD_FINDING(psd, PSD_BAD_LAYER, offset, "the record of layer %u %s", layer,
                    extra.failed ? "has a part that runs past its end" : "has no 8BIM before its blend mode");
        return false;
    }
    return true;
}

static bool read_channel(struct psd *psd, struct reader *layers, const struct psd_channel *channel)
{
    char name[sizeof "channel -32768 of layer 4294967295"];
    snprintf(name, sizeof name, "channel %d of layer %u", channel->id, channel->layer);
    struct reader data = reader_child(layers, channel->size);
    if (data.failed) {
        PSD_FINDING(psd, PSD_BAD_LAYER, layers->offset,
                    "%s has %s bytes, which run past the end of the layers", name, GROUPED(channel->size));
        return false;
    }
    OUTLINE(psd->context, data.start, channel->size, "%s", name);
    /* Writers disagree on where the area of a second mask is stored. */
    if (channel->area.width && channel->id >= CHANNEL_USER_MASK) {
        psd_check_plane(psd, (struct psd_plane){name, channel->area.width, channel->area.height, false},
                        &data);
    }
    return !context_stopped(psd->context);
}

static void read_layers(struct psd *psd, struct reader layers)
{
    int declared = (int16_t)reader_u16(&layers);
    unsigned count = (unsigned)(declared < 0 ? -declared : declared);
    psd->has_transparency |= declared < 0;
    psd->layer_count += count;
    struct psd_channels channels = {0};
    bool is_sound = true;
    for (unsigned layer = 1; is_sound && layer <= count; layer++) {
        is_sound = read_record(psd, &layers, layer, &channels);
    }
    for (size_t index = 0; is_sound && index < channels.count; index++) {
        is_sound = read_channel(psd, &layers, &channels.items[index]);
    }
    arena_free(psd->context, channels.items);
}

void psd_read_layer_section(struct psd *psd, struct reader section)
{
    if (!reader_remaining(&section)) {
        return;
    }
    struct reader layers = reader_child(&section, psd_read_length(psd, &section));
    if (section.failed) {
        PSD_FINDING(psd, PSD_BAD_LAYER, section.start, "the layers run past the end of their section");
        return;
    }
    read_layers(psd, layers);
    /* The global mask's information, which some writers leave out. */
    if (!span_equals(reader_peek(&section, 2), SPAN("8B"))) {
        reader_skip(&section, reader_u32(&section));
    }
    uint32_t key = 0;
    for (struct reader data; next_block(psd, &section, &key, &data);) {
        psd->has_transparency |= box_type_among(key, TRANSPARENCY_KEYS);
        if (box_type_among(key, LAYER_KEYS)) {
            read_layers(psd, data);
        }
    }
}
