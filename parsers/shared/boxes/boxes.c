#include "parsers/shared/boxes/boxes.h"

#include "parsers/shared/boxes/rules.h"

#include <stdio.h>

#define LENGTH_TO_THE_END 0
#define LENGTH_IS_EXTENDED 1
#define TYPE_SIZE 4

enum box_state box_read(struct reader *parent, struct box *box)
{
    uint64_t available = reader_remaining(parent);
    *box = (struct box){.offset = parent->offset};
    if (available == 0) {
        return BOX_NO_MORE;
    }
    struct reader header = *parent;
    uint32_t length = reader_u32(&header);
    box->type = reader_fourcc(&header);
    box->is_open_ended = length == LENGTH_TO_THE_END;
    box->size = length;
    if (length == LENGTH_IS_EXTENDED) {
        box->size = reader_u64(&header);
    } else if (box->is_open_ended) {
        box->size = available;
    }
    uint64_t header_size = header.offset - box->offset;
    if (header.failed || box->size < header_size || (box->is_open_ended && box->type == 0)) {
        reader_skip(parent, available);
        if (header.failed) {
            return BOX_NO_HEADER;
        }
        return box->is_open_ended ? BOX_ZEROED : BOX_BAD_LENGTH;
    }
    box->is_cut = box->size > available;
    reader_skip(parent, header_size);
    box->body = reader_child(parent, min_u64(box->size, available) - header_size);
    return box->is_cut ? BOX_CUT : BOX_WHOLE;
}

static void report_header(struct context *context, enum box_state state, const struct box *box,
                          uint32_t parent_type, uint64_t end)
{
    char parent[sizeof "the '' box" + sizeof(struct fourcc_text)] = "the file";
    if (parent_type) {
        snprintf(parent, sizeof parent, "the '%s' box", FOURCC_TEXT(parent_type));
    }
    const struct rule *too_long = &boxes_rules[parent_type ? BOXES_OVERRUN : BOXES_CUT];
    if (state == BOX_CUT) {
        finding(context, too_long, box->offset,
                "the '%s' box at byte %s declares %s bytes, but %s ends after %s", FOURCC_TEXT(box->type),
                GROUPED(box->offset), GROUPED(box->size), parent, GROUPED(end - box->offset));
    } else if (state == BOX_NO_HEADER) {
        finding(context, too_long, box->offset, "%s ends at byte %s, inside a box header that starts at %s",
                parent, GROUPED(end), GROUPED(box->offset));
    } else if (state == BOX_ZEROED) {
        finding(context, &boxes_rules[BOXES_BAD_HEADER], box->offset,
                "zeros stand at byte %s, where %s should have a box", GROUPED(box->offset), parent);
    } else {
        finding(context, &boxes_rules[BOXES_BAD_HEADER], box->offset,
                "the '%s' box at byte %s declares %s bytes, fewer than its own header",
                FOURCC_TEXT(box->type), GROUPED(box->offset), GROUPED(box->size));
    }
}

bool box_next_unlisted(struct context *context, struct reader *parent, uint32_t parent_type, struct box *box)
{
    enum box_state state = context_stopped(context) ? BOX_NO_MORE : box_read(parent, box);
    if (state != BOX_WHOLE && state != BOX_NO_MORE) {
        report_header(context, state, box, parent_type, parent->end);
    }
    return state == BOX_WHOLE || state == BOX_CUT;
}

bool box_next(struct context *context, struct reader *parent, uint32_t parent_type, struct box *box)
{
    bool is_box = box_next_unlisted(context, parent, parent_type, box);
    if (is_box) {
        OUTLINE(context, box->offset, box->body.end - box->offset, "%s", FOURCC_TEXT(box->type));
    }
    return is_box;
}

bool box_find(struct reader parent, const char *type, struct box *box)
{
    while (box_read(&parent, box) == BOX_WHOLE) {
        if (box_is(box, type)) {
            return true;
        }
    }
    return false;
}

bool box_type_among(uint32_t type, const char *types)
{
    for (; *types; types += TYPE_SIZE) {
        if (type == BOX_TYPE(types)) {
            return true;
        }
    }
    return false;
}

bool box_held_fields(struct context *context, const struct box *box)
{
    if (box->body.failed && !box->is_cut) {
        finding(context, &boxes_rules[BOXES_WRONG_SIZE], box->offset,
                "the '%s' box at byte %s holds %s bytes, too few for its fields", FOURCC_TEXT(box->type),
                GROUPED(box->offset), GROUPED(reader_size(&box->body)));
    }
    return !box->body.failed;
}

bool box_held_exactly(struct context *context, const struct box *box)
{
    if (reader_remaining(&box->body)) {
        finding(context, &boxes_rules[BOXES_WRONG_SIZE], box->offset,
                "the '%s' box at byte %s holds %s bytes, but its fields take %s", FOURCC_TEXT(box->type),
                GROUPED(box->offset), GROUPED(reader_size(&box->body)), GROUPED(reader_position(&box->body)));
        return false;
    }
    return box_held_fields(context, box);
}

bool box_may_nest(struct context *context, const struct box *box, unsigned depth)
{
    if (depth >= BOX_DEPTH_LIMIT) {
        limit_exceeded(context, box->offset, "boxes are nested more than %d deep", BOX_DEPTH_LIMIT);
    }
    return depth < BOX_DEPTH_LIMIT;
}

static void describe_brands(struct context *context, const char *prefix, const struct brands *brands)
{
    char name[64];
    snprintf(name, sizeof name, "%s.brand", prefix);
    property_string(context, name, FOURCC_TEXT(brands->major));
    snprintf(name, sizeof name, "%s.minor_version", prefix);
    property_unsigned(context, name, brands->minor_version);
    snprintf(name, sizeof name, "%s.compatible_brands", prefix);
    for (size_t index = 0; index < brands->count; index++) {
        property_add_distinct(context, name, span_of_string(FOURCC_TEXT(brands->compatible[index])));
    }
}

bool box_read_brands(struct context *context, struct box *box, const char *prefix, struct brands *brands)
{
    *brands = (struct brands){0};
    brands->major = reader_fourcc(&box->body);
    brands->minor_version = reader_u32(&box->body);
    if (!box_held_fields(context, box)) {
        return false;
    }
    while (reader_remaining(&box->body) >= TYPE_SIZE) {
        uint32_t brand = reader_fourcc(&box->body);
        if (brand && brands->count < COUNT_OF(brands->compatible)) {
            brands->compatible[brands->count++] = brand;
        }
    }
    describe_brands(context, prefix, brands);
    return box_held_exactly(context, box);
}

bool brands_include(const struct brands *brands, const char *types)
{
    for (size_t index = 0; index < brands->count; index++) {
        if (box_type_among(brands->compatible[index], types)) {
            return true;
        }
    }
    return false;
}
