/* The tree of boxes for `assay dump`. The checks read a container's boxes in the order in which they need
 * them, so the tree is walked apart. */
#include "parsers/formats/mp4/movie.h"

#define PLAIN_CONTAINERS \
    "moovtrakedtstreftaptmdiaminfdinfgmhdstbludtailstcmovrmrarmdamvexmooftrafmfraiprpipco"
#define COUNTED_CONTAINERS "stsddref" /* a version, flags and a count come first */

static void outline_children(struct context *context, struct box parent, unsigned depth)
{
    if (box_type_among(parent.type, COUNTED_CONTAINERS)) {
        reader_skip(&parent.body, 2 * sizeof(uint32_t));
    } else if (box_is(&parent, "meta")) {
        reader_accept(&parent.body, SPAN("\0\0\0\0"));
    } else if (!box_type_among(parent.type, PLAIN_CONTAINERS)) {
        return;
    }
    struct box box;
    while (depth < BOX_DEPTH_LIMIT && box_read(&parent.body, &box) == BOX_WHOLE) {
        OUTLINE(context, box.offset, box.size, "%s", FOURCC_TEXT(box.type));
        outline_children(context, box, depth + 1);
    }
}

void mp4_outline(struct context *context, const struct box *box)
{
    if (context->host.outline) {
        outline_children(context, *box, 1);
    }
}
