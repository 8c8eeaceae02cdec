#include "parsers/shared/jpeg2000/codestream.h"

#include "parsers/shared/boxes/boxes.h"
#include "parsers/shared/jpeg2000/syntax.h"

#define FIELD_LIMIT 2

static void summarise(const struct codestream *stream, struct jpeg2000_summary *summary)
{
    summary->has_header = true;
    summary->width = stream->image.right - stream->image.left;
    summary->height = stream->image.bottom - stream->image.top;
    summary->components = stream->component_count;
    summary->bits_per_sample = (uint8_t)jpeg2000_largest_depth(stream);
    summary->is_signed = stream->components[0].depth & DEPTH_IS_SIGNED;
    summary->chroma_subsampling = jpeg2000_chroma_subsampling(stream);
    summary->has_component_transform = stream->main.component_transform != 0;
    summary->is_reversible = stream->main.defaults.coding.wavelet == WAVELET_REVERSIBLE;
}

static void check_next(struct context *context, struct reader *reader, struct jpeg2000_summary *summary)
{
    struct codestream stream;
    jpeg2000_walk(context, reader, false, &stream);
    if (summary->fields++ == 0 && stream.has_size) {
        summarise(&stream, summary);
    }
    jpeg2000_release(&stream);
}

static bool only_zeros_remain(struct reader reader)
{
    reader_skip_run(&reader, 0);
    return !reader_remaining(&reader);
}

static bool starts_with_box(struct reader frame)
{
    reader_skip(&frame, sizeof(uint32_t));
    return box_type_among(reader_fourcc(&frame), "jP  jp2cjp2hjp2pftyp");
}

/* Apple's encoder for QuickTime writes the length of its one box with the bytes reversed. */
static bool skip_reversed_box_header(struct reader *frame)
{
    struct reader rest = *frame;
    bool is_reversed = __builtin_bswap32(reader_u32(&rest)) == reader_remaining(frame) &&
                       reader_fourcc(&rest) == BOX_TYPE("jp2c");
    return is_reversed && reader_skip(frame, BOX_HEADER_SIZE);
}

static void check_boxed_frame(struct context *context, struct reader *frame, struct jpeg2000_summary *summary)
{
    struct box box;
    while (!only_zeros_remain(*frame) && box_next(context, frame, 0, &box)) {
        if (box_is(&box, "jp2c")) {
            check_next(context, &box.body, summary);
        }
    }
    if (!summary->fields) {
        REPORT(context, MISSING_BOX, frame->start, "the frame has no 'jp2c' box");
    }
}

static void check_bare_frame(struct context *context, struct reader *frame, struct jpeg2000_summary *summary)
{
    do {
        check_next(context, frame, summary);
        reader_skip_run(frame, 0);
    } while (summary->fields < FIELD_LIMIT &&
             span_equals(reader_peek(frame, CODESTREAM_START.size), CODESTREAM_START));
    jpeg2000_check_end(context, frame);
}

bool jpeg2000_check_frame(struct context *context, struct reader frame, struct jpeg2000_summary *summary)
{
    uint64_t errors = error_count(context);
    *summary = (struct jpeg2000_summary){0};
    frame.little_endian = false;
    if (!skip_reversed_box_header(&frame) && starts_with_box(frame)) {
        check_boxed_frame(context, &frame, summary);
    } else {
        check_bare_frame(context, &frame, summary);
    }
    return error_count(context) == errors;
}
