/* The boxes inside a container. */
#include "parsers/formats/mp4/movie.h"

/* QuickTime may end a list of atoms with a zero word, and some writers leave a few more. */
#define TERMINATOR_LIMIT 16

static bool is_at_terminator(struct reader rest)
{
    uint64_t size = reader_remaining(&rest);
    return size <= TERMINATOR_LIMIT && reader_skip_run(&rest, 0) == size;
}

bool mp4_next_child(struct context *context, struct box *parent, struct box *child)
{
    return !is_at_terminator(parent->body) &&
           box_next_unlisted(context, &parent->body, parent->type, child) && !child->is_cut;
}

bool mp4_sort_children(struct context *context, struct box *parent, const char *types, struct box *found)
{
    size_t count = strlen(types) / sizeof(uint32_t);
    memset(found, 0, count * sizeof *found);
    struct box child;
    for (;;) {
        uint64_t errors = error_count(context);
        if (!mp4_next_child(context, parent, &child)) {
            return error_count(context) == errors;
        }
        size_t index = 0;
        while (index < count && !box_is(&child, &types[index * sizeof(uint32_t)])) {
            index++;
        }
        if (index < count && !found[index].type) {
            found[index] = child;
        } else if (index < count && !box_is(&child, "udta")) {
            REPORT(context, REPEATED_BOX, child.offset, "the '%s' box at byte %s has a second '%s' box",
                   FOURCC_TEXT(parent->type), GROUPED(parent->offset), FOURCC_TEXT(child.type));
        }
    }
}

bool mp4_require(struct context *context, const struct box *parent, const struct box *child, const char *type)
{
    if (!child->type) {
        REPORT(context, MISSING_BOX, parent->offset, "the '%s' box at byte %s has no '%s' box",
               FOURCC_TEXT(parent->type), GROUPED(parent->offset), type);
    }
    return child->type != 0;
}
