/* The Item Location box (8.11.3), by which a still image in HEIF or AVIF shows that it is whole. */
#include "parsers/formats/mp4/movie.h"

#define LAST_ILOC_VERSION 2
#define CONSTRUCTION_MASK 0xF

struct widths {
    unsigned offset;
    unsigned length;
    unsigned base;
    unsigned index;
};

static bool is_width(unsigned width)
{
    return width == 0 || width == 4 || width == 8;
}

static void read_item(struct movie *movie, struct box *box, uint8_t version, const struct widths *widths)
{
    struct reader *body = &box->body;
    uint32_t id = version < LAST_ILOC_VERSION ? reader_u16(body) : reader_u32(body);
    bool is_by_offset = version == 0 || (reader_u16(body) & CONSTRUCTION_MASK) == 0;
    bool is_here = reader_u16(body) == 0;
    uint64_t base = min_u64(reader_unsigned(body, widths->base), INT64_MAX);
    unsigned count = reader_u16(body);
    count = widths->index + widths->offset + widths->length ? count : 0;
    for (; count && !body->failed; count--) {
        reader_skip(body, widths->index);
        uint64_t position = base + min_u64(reader_unsigned(body, widths->offset), INT64_MAX);
        uint64_t size = reader_unsigned(body, widths->length);
        if (!is_by_offset || !is_here || body->failed) {
            continue;
        }
        if (reader_holds(&movie->file, position, size)) {
            movie->data_end = max_u64(movie->data_end, position + size);
        } else {
            movie->data_end = UINT64_MAX;
            REPORT(movie->context, DATA_PAST_END, box->offset,
                   "item %u has %s bytes at byte %s, past the end of the file (%s)", id, GROUPED(size),
                   GROUPED(position), GROUPED(reader_size(&movie->file)));
        }
    }
}

static void read_iloc(struct movie *movie, struct box *box)
{
    uint8_t version = read_versioned(box).version;
    unsigned nibbles = reader_u16(&box->body);
    struct widths widths = {nibbles >> 12, nibbles >> 8 & 0xF, nibbles >> 4 & 0xF,
                            version ? nibbles & 0xF : 0};
    if (version > LAST_ILOC_VERSION) {
        return;
    }
    if (!is_width(widths.offset) || !is_width(widths.length) || !is_width(widths.base) ||
        !is_width(widths.index)) {
        REPORT(movie->context, BAD_FIELD, box->offset,
               "the 'iloc' box has a field that is not 0, 4 or 8 bytes wide");
        return;
    }
    uint32_t count = version < LAST_ILOC_VERSION ? reader_u16(&box->body) : reader_u32(&box->body);
    for (; count && !box->body.failed; count--) {
        read_item(movie, box, version, &widths);
    }
    box_held_fields(movie->context, box);
}

void mp4_read_items(struct movie *movie, struct box *box)
{
    read_versioned(box);
    struct box locations;
    mp4_sort_children(movie->context, box, "iloc", &locations);
    if (locations.type) {
        read_iloc(movie, &locations);
    }
}
