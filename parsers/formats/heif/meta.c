/* The Meta box (ISO/IEC 14496-12, 8.11): which items there are, where they lie, and how they refer to each
 * other. */
#include "parsers/formats/heif/items.h"

#include <stdlib.h>

#define LAST_ILOC_VERSION 2
#define SMALLEST_INFE_SIZE 16

enum construction {
    BY_FILE_OFFSET,
    BY_IDAT_OFFSET
};

unsigned heif_read_version(struct box *box, uint32_t *flags)
{
    uint32_t word = reader_u32(&box->body);
    if (flags) {
        *flags = word & 0xFFFFFF;
    }
    return word >> 24;
}

static uint32_t read_number(struct box *box, bool is_wide)
{
    return is_wide ? reader_u32(&box->body) : reader_u16(&box->body);
}

static int by_item_id(const void *left, const void *right)
{
    uint32_t one = ((const struct heif_item *)left)->id;
    uint32_t other = ((const struct heif_item *)right)->id;
    return (one > other) - (one < other);
}

struct heif_item *heif_item_named(struct heif *heif, const struct box *box, uint32_t id)
{
    struct heif_item key = {.id = id};
    struct heif_item *item =
        heif->count ? bsearch(&key, heif->items, heif->count, sizeof key, by_item_id) : NULL;
    if (!item && !box->body.failed && !(heif->has_groups && box_is(box, "ipma"))) {
        HEIF_FINDING(heif, HEIF_BAD_REFERENCE, box->offset,
                     "the '%s' box names item %u, which the file does not have", FOURCC_TEXT(box->type), id);
    }
    return item;
}

static void read_infe(struct heif *heif, struct box *box, struct heif_item *item)
{
    unsigned version = heif_read_version(box, NULL);
    item->id = read_number(box, version > 2);
    item->is_protected = reader_u16(&box->body) != 0;
    item->type = version >= 2 ? reader_fourcc(&box->body) : BOX_TYPE("mime");
    box_held_fields(heif->context, box);
    item->is_xmp = item->type == BOX_TYPE("mime") && reader_find(&box->body, SPAN("\0")) &&
                   reader_accept(&box->body, SPAN("\0application/rdf+xml\0")) &&
                   (!reader_remaining(&box->body) || reader_u8(&box->body) == 0); /* it is not compressed */
    property_add_distinct(heif->context, "heif.item_types", span_of_string(FOURCC_TEXT(item->type)));
}

static void read_iinf(struct heif *heif, struct box *iinf)
{
    uint32_t declared = read_number(iinf, heif_read_version(iinf, NULL) > 0);
    size_t room = min_u64(declared, reader_remaining(&iinf->body) / SMALLEST_INFE_SIZE);
    heif->items = arena_allocate(heif->context, room + 1, sizeof *heif->items);
    if (!heif->items) {
        return;
    }
    for (struct box box; heif->count < room && box_next(heif->context, &iinf->body, iinf->type, &box);) {
        if (box_is(&box, "infe")) {
            read_infe(heif, &box, &heif->items[heif->count++]);
        }
    }
    if (box_held_fields(heif->context, iinf) && heif->count < declared) {
        HEIF_FINDING(heif, HEIF_BAD_FIELD, iinf->offset, "the 'iinf' box declares %u items, but holds %zu",
                     declared, heif->count);
    }
    qsort(heif->items, heif->count, sizeof *heif->items, by_item_id);
    for (size_t index = 1; index < heif->count; index++) {
        if (heif->items[index].id == heif->items[index - 1].id) {
            HEIF_FINDING(heif, HEIF_BAD_FIELD, iinf->offset, "two items have the id %u",
                         heif->items[index].id);
        }
    }
    property_unsigned(heif->context, "heif.items", heif->count);
}

/* A length of 0 means all the rest. */
struct reader heif_next_extent(const struct heif *heif, const struct heif_item *item, struct reader *extents)
{
    const struct reader *home = item->is_in_idat ? &heif->idat : &heif->file;
    reader_skip(extents, heif->index_width);
    uint64_t position = item->base + min_u64(reader_unsigned(extents, heif->offset_width), INT64_MAX);
    uint64_t size = reader_unsigned(extents, heif->length_width);
    return reader_slice(home, position, size ? size : reader_size(home) - position);
}

static void measure_extents(struct heif *heif, struct heif_item *item, unsigned count)
{
    struct reader extents = item->extents;
    for (; count && !item->is_cut; count = reader_remaining(&extents) ? count - 1 : 0) {
        struct reader extent = heif_next_extent(heif, item, &extents);
        item->is_cut = extent.failed;
        item->size += reader_size(&extent);
        heif->data_end = max_u64(heif->data_end, extent.end);
    }
    if (item->is_cut) {
        HEIF_FINDING(heif, HEIF_DATA_PAST_END, item->extents.start,
                     "the data of item %u reaches past the end of %s", item->id,
                     item->is_in_idat ? "the 'idat' box" : "the file");
    }
}

static void read_iloc(struct heif *heif, struct box *box)
{
    struct reader *body = &box->body;
    unsigned version = heif_read_version(box, NULL);
    unsigned widths = reader_u16(body) & (version ? 0xFFFF : 0xFFF0);
    if (version > LAST_ILOC_VERSION || widths & 0x3333 || widths & widths >> 1 & 0x4444) {
        HEIF_FINDING(heif, HEIF_BAD_FIELD, box->offset,
                     "the 'iloc' box has a version above 2, or a field that is not 0, 4 or 8 bytes wide");
        return;
    }
    heif->offset_width = widths >> 12;
    heif->length_width = widths >> 8 & 0xF;
    heif->index_width = widths & 0xF;
    uint64_t extent_size = heif->offset_width + heif->length_width + heif->index_width;
    for (uint32_t count = read_number(box, version == LAST_ILOC_VERSION); count && !body->failed; count--) {
        uint32_t id = read_number(box, version == LAST_ILOC_VERSION);
        unsigned construction = version ? reader_u16(body) & 0xF : BY_FILE_OFFSET;
        bool is_here = reader_u16(body) == 0;
        uint64_t base = min_u64(reader_unsigned(body, widths >> 4 & 0xF), INT64_MAX);
        unsigned extent_count = reader_u16(body);
        struct reader extents = reader_child(body, extent_count * extent_size);
        struct heif_item *item = body->failed ? NULL : heif_item_named(heif, box, id);
        if (item) {
            item->is_elsewhere = !is_here || construction > BY_IDAT_OFFSET;
            item->is_in_idat = construction == BY_IDAT_OFFSET;
            item->base = base;
            item->extents = extents;
            item->size = 0;
            measure_extents(heif, item, item->is_elsewhere ? 0 : extent_count);
        }
    }
    box_held_fields(heif->context, box);
}

static void add_input(struct heif *heif, struct heif_item *image, struct heif_item *input)
{
    image->input_count++;
    image->first_input = image->first_input ? image->first_input : input;
    image->has_uneven_inputs |=
        input->width != image->first_input->width || input->height != image->first_input->height;
    image->has_alpha |= input->has_alpha;
    if (box_type_among(input->type, HEIF_DERIVED_TYPES)) {
        image->has_derived_input = true;
        input->is_derived_input = true;
    }
    heif->pixels += (double)input->width * input->height;
}

/* Other kinds of reference may name a group of entities, which is no item. */
static void read_iref(struct heif *heif, struct box *iref)
{
    bool is_wide = heif_read_version(iref, NULL) > 0;
    for (struct box box; box_next(heif->context, &iref->body, iref->type, &box);) {
        if (!box_type_among(box.type, "dimgauxl")) {
            continue;
        }
        struct heif_item *from = heif_item_named(heif, &box, read_number(&box, is_wide));
        for (unsigned count = reader_u16(&box.body); from && count && !box.body.failed; count--) {
            struct heif_item *to = heif_item_named(heif, &box, read_number(&box, is_wide));
            if (to && box_is(&box, "dimg")) {
                add_input(heif, from, to);
            } else if (to) {
                to->has_alpha |= from->is_alpha;
            }
        }
        box_held_fields(heif->context, &box);
    }
}

static bool find_required(struct heif *heif, const struct box *meta, const char *type, struct box *box)
{
    bool is_there = box_find(meta->body, type, box);
    if (!is_there) {
        HEIF_FINDING(heif, HEIF_MISSING_BOX, meta->offset, "the Meta box has no '%s' box", type);
    }
    return is_there;
}

/* The boxes may come in any order, but each is read after those that it depends on. */
void heif_read_meta(struct heif *heif, struct box *meta)
{
    heif_read_version(meta, NULL);
    struct box box;
    for (struct reader children = meta->body; box_next(heif->context, &children, meta->type, &box);) {
        heif->idat = box_is(&box, "idat") ? box.body : heif->idat;
        heif->has_groups |= box_is(&box, "grpl");
    }
    find_required(heif, meta, "hdlr", &box);
    if (!find_required(heif, meta, "iinf", &box)) {
        return;
    }
    read_iinf(heif, &box);
    if (find_required(heif, meta, "pitm", &box)) {
        heif->primary = heif_item_named(heif, &box, read_number(&box, heif_read_version(&box, NULL) > 0));
        box_held_fields(heif->context, &box);
    }
    if (find_required(heif, meta, "iloc", &box)) {
        read_iloc(heif, &box);
    }
    if (find_required(heif, meta, "iprp", &box)) {
        heif_read_iprp(heif, &box);
    }
    if (box_find(meta->body, "iref", &box)) {
        read_iref(heif, &box);
    }
}
