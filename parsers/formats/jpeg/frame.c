/* Frame headers (B.2.2; T.87, C.2.2), and the hierarchies that frames form (B.3). */
#include "parsers/formats/jpeg/stream.h"

#define FIXED_SIZE 6
#define COMPONENT_SIZE 3
#define SAMPLING_LIMIT 4
#define PROCESS_BITS 3
#define DIFFERENTIAL_BIT 4
#define ARITHMETIC_BIT 8

static bool allows_precision(const struct jpeg_frame *frame)
{
    switch (frame->process) {
    case PROCESS_BASELINE:
        return frame->precision == 8;
    case PROCESS_EXTENDED:
    case PROCESS_PROGRESSIVE:
        return frame->precision == 8 || frame->precision == 12;
    default:
        return frame->precision >= 2 && frame->precision <= 16;
    }
}

static void read_components(struct jpeg_stream *stream, struct reader *body, struct jpeg_frame *frame)
{
    bool is_taken[UINT8_MAX + 1] = {false};
    for (unsigned index = 0; index < frame->component_count; index++) {
        struct jpeg_component *component = &frame->components[index];
        uint64_t offset = body->offset;
        component->id = reader_u8(body);
        uint8_t sampling = reader_u8(body);
        component->horizontal = sampling >> 4;
        component->vertical = sampling & 15;
        component->quantization_slot = reader_u8(body);
        if (component->horizontal < 1 || component->horizontal > SAMPLING_LIMIT || component->vertical < 1 ||
            component->vertical > SAMPLING_LIMIT || component->quantization_slot >= TABLE_SLOTS) {
            JPEG_FINDING(stream, JPEG_BAD_FRAME_HEADER, offset,
                         "component %u has sampling factors %ux%u and table %u; factors go from 1 to 4, and "
                         "tables from 0 to 3",
                         component->id, component->horizontal, component->vertical,
                         component->quantization_slot);
        }
        if (is_taken[component->id]) {
            JPEG_FINDING(stream, JPEG_BAD_FRAME_HEADER, offset, "two components have the identifier %u",
                         component->id);
        }
        is_taken[component->id] = true;
        frame->most_horizontal = (unsigned)max_u64(frame->most_horizontal, component->horizontal);
        frame->most_vertical = (unsigned)max_u64(frame->most_vertical, component->vertical);
    }
}

/* SOFn and DHP segments have one layout. */
static void read_header(struct jpeg_stream *stream, struct jpeg_segment *segment, enum jpeg_process process,
                        struct jpeg_frame *frame)
{
    struct reader *body = &segment->body;
    uint64_t errors_before = error_count(stream->context);
    *frame = (struct jpeg_frame){.marker = segment->marker, .process = process, .offset = segment->offset};
    frame->precision = reader_u8(body);
    frame->height = reader_u16(body);
    frame->width = reader_u16(body);
    unsigned count = reader_u8(body);
    if (!jpeg_expect_size(stream, segment, FIXED_SIZE + COMPONENT_SIZE * count)) {
        return;
    }
    frame->component_count = count;
    if (!allows_precision(frame)) {
        JPEG_FINDING(stream, JPEG_BAD_FRAME_HEADER, segment->offset, "%s does not allow samples of %u bits",
                     jpeg_marker_name(segment->marker), frame->precision);
    }
    if (frame->width == 0 && process != PROCESS_LS) {
        JPEG_FINDING(stream, JPEG_BAD_FRAME_HEADER, segment->offset, "the width is 0");
    }
    if (count == 0 || (process == PROCESS_PROGRESSIVE && count > SCAN_COMPONENT_LIMIT)) {
        JPEG_FINDING(stream, JPEG_BAD_FRAME_HEADER, segment->offset, "%s does not allow %u components",
                     jpeg_marker_name(segment->marker), count);
    }
    read_components(stream, body, frame);
    memset(frame->lowest_bit, NOT_SENT, sizeof frame->lowest_bit);
    frame->is_sound = error_count(stream->context) == errors_before && !body->failed;
}

static bool has_component(const struct jpeg_frame *frame, unsigned id)
{
    for (unsigned index = 0; index < frame->component_count; index++) {
        if (frame->components[index].id == id) {
            return true;
        }
    }
    return false;
}

static void check_place_in_hierarchy(struct jpeg_stream *stream)
{
    const struct jpeg_frame *frame = &stream->frame;
    const struct jpeg_frame *image = &stream->image;
    if (frame->width > image->width || (image->height && frame->height > image->height) ||
        frame->precision != image->precision) {
        JPEG_FINDING(stream, JPEG_BAD_HIERARCHY, frame->offset,
                     "a frame of %ux%u and %u bits does not fit the hierarchy's %ux%u and %u bits",
                     frame->width, frame->height, frame->precision, image->width, image->height,
                     image->precision);
    }
    if ((stream->first_frame_marker & PROCESS_BITS) == PROCESS_LOSSLESS &&
        frame->process != PROCESS_LOSSLESS) {
        JPEG_FINDING(stream, JPEG_BAD_HIERARCHY, frame->offset, "a DCT frame follows a lossless first frame");
    }
    for (unsigned index = 0; index < frame->component_count; index++) {
        unsigned id = frame->components[index].id;
        if (!has_component(image, id)) {
            JPEG_FINDING(stream, JPEG_BAD_HIERARCHY, frame->offset, "component %u is not in the DHP segment",
                         id);
        } else if (stream->has_reference[id] != frame->is_differential && !stream->is_tiled) {
            JPEG_FINDING(stream, JPEG_BAD_HIERARCHY, frame->offset,
                         "component %u has a %s frame; its first, and no other, must be non-differential", id,
                         jpeg_marker_name(frame->marker));
        }
        stream->has_reference[id] = true;
    }
}

void jpeg_read_frame(struct jpeg_stream *stream, struct jpeg_segment *segment)
{
    struct jpeg_frame *frame = &stream->frame;
    if (frame->marker && !stream->is_hierarchical && !stream->has_extensions) {
        JPEG_FINDING(stream, JPEG_UNEXPECTED_MARKER, segment->offset,
                     "a second frame starts at byte %s, in a picture that is not hierarchical",
                     GROUPED(segment->offset));
    } else {
        jpeg_end_frame(stream, segment->offset);
    }
    if (frame->marker && !stream->image.marker) {
        stream->image = *frame;
    }
    bool is_ls = segment->marker > MARKER_SOF15;
    read_header(stream, segment, is_ls ? PROCESS_LS : segment->marker & PROCESS_BITS, frame);
    frame->is_differential = !is_ls && (segment->marker & DIFFERENTIAL_BIT);
    frame->is_arithmetic = !is_ls && (segment->marker & ARITHMETIC_BIT);
    stream->first_frame_marker = stream->first_frame_marker ? stream->first_frame_marker : segment->marker;
    stream->is_lossy = frame->process < PROCESS_LOSSLESS;
    if (stream->tables.long_interval_offset && !is_ls) {
        JPEG_FINDING(stream, JPEG_BAD_SEGMENT_LENGTH, stream->tables.long_interval_offset,
                     "the DRI segment has a length that only JPEG-LS allows");
    }

    if ((frame->is_differential && !stream->is_hierarchical) ||
        (stream->awaits_expanded_frame && !frame->is_differential)) {
        JPEG_FINDING(stream, JPEG_BAD_HIERARCHY, segment->offset, "the %s frame follows %s segment",
                     jpeg_marker_name(segment->marker), frame->is_differential ? "no DHP" : "an EXP");
    } else if (stream->is_hierarchical && stream->image.is_sound && frame->is_sound) {
        check_place_in_hierarchy(stream);
    }
    stream->awaits_expanded_frame = false;
}

void jpeg_read_hierarchy(struct jpeg_stream *stream, struct jpeg_segment *segment)
{
    if ((stream->is_hierarchical || stream->frame.marker) && !stream->is_tiled) {
        JPEG_FINDING(stream, JPEG_UNEXPECTED_MARKER, segment->offset,
                     "the DHP segment at byte %s follows a frame or another DHP segment",
                     GROUPED(segment->offset));
        return;
    }
    /* Its frames may be of any process, and the lossless one allows the most. */
    read_header(stream, segment, PROCESS_LOSSLESS, &stream->image);
    stream->is_hierarchical = true;
}

void jpeg_read_expansion(struct jpeg_stream *stream, struct jpeg_segment *segment)
{
    static const char *const directions[2][2] = {{"none", "vertical"}, {"horizontal", "both"}};
    if (!jpeg_expect_size(stream, segment, 1)) {
        return;
    }
    unsigned factors = reader_u8(&segment->body);
    unsigned horizontal = factors >> 4;
    unsigned vertical = factors & 15;
    if (horizontal > 1 || vertical > 1) {
        JPEG_FINDING(stream, JPEG_BAD_HIERARCHY, segment->offset,
                     "the EXP segment holds %u and %u, where each must be 0 or 1", horizontal, vertical);
    } else if (!stream->is_hierarchical || !stream->frame.marker || stream->awaits_expanded_frame) {
        JPEG_FINDING(stream, JPEG_BAD_HIERARCHY, segment->offset,
                     "the EXP segment does not stand alone between two frames of a hierarchy");
    } else {
        property_add_text(stream->context, "jpeg.expansions",
                          span_of_string(directions[horizontal][vertical]));
        stream->awaits_expanded_frame = true;
    }
}

static void check_progression_is_complete(struct jpeg_stream *stream, unsigned index, uint64_t offset)
{
    unsigned unfinished = 0;
    for (unsigned coefficient = 0; coefficient < BLOCK_COEFFICIENTS; coefficient++) {
        unfinished += stream->frame.lowest_bit[index][coefficient] != 0;
    }
    if (unfinished) {
        JPEG_FINDING(stream, JPEG_INCOMPLETE_PROGRESSION, offset,
                     "%u of the 64 coefficients of component %u are not sent to their last bit", unfinished,
                     stream->frame.components[index].id);
    }
}

void jpeg_end_frame(struct jpeg_stream *stream, uint64_t offset)
{
    const struct jpeg_frame *frame = &stream->frame;
    if (!frame->is_sound || stream->is_refined) {
        return;
    }
    for (unsigned index = 0; index < frame->component_count; index++) {
        if (!frame->components[index].is_coded) {
            JPEG_FINDING(stream, JPEG_MISSING_SCAN, offset,
                         "the frame ends at byte %s with no scan of component %u", GROUPED(offset),
                         frame->components[index].id);
        } else if (frame->process == PROCESS_PROGRESSIVE && !stream->is_hierarchical) {
            check_progression_is_complete(stream, index, offset);
        }
    }
}
