/* Segments in the range that T.81 reserves for extensions: T.84's version, tiles and selective refinement. */
#include "parsers/formats/jpeg/stream.h"

#define TILED_IMAGE_SIZE 13
#define TILE_SIZE 16
#define REFINED_SCAN_SIZE 8

static bool has_at_least(struct jpeg_stream *stream, const struct jpeg_segment *segment, uint64_t size)
{
    return reader_size(&segment->body) >= size || jpeg_expect_size(stream, segment, size);
}

/* Adds each of four fields to a list. */
static void list_fields(struct jpeg_stream *stream, struct reader *body, const char *name, size_t field_size)
{
    for (int field = 0; field < 4; field++) {
        property_add_integer(stream->context, name, (int64_t)reader_unsigned(body, field_size));
    }
}

static void read_version(struct jpeg_stream *stream, struct jpeg_segment *segment)
{
    unsigned major = reader_u8(&segment->body);
    unsigned minor = reader_u8(&segment->body);
    if (has_at_least(stream, segment, 3)) {
        property_printf(stream->context, "jpeg.extension_version", "%u.%02u", major, minor);
    }
}

static void read_tiled_image(struct jpeg_stream *stream, struct jpeg_segment *segment)
{
    static const char *const types[] = {"simple", "pyramidal", "composite"};
    struct reader *body = &segment->body;
    stream->is_tiled = true;
    if (!has_at_least(stream, segment, TILED_IMAGE_SIZE)) {
        return;
    }
    unsigned type = reader_u8(body);
    if (type >= COUNT_OF(types)) {
        JPEG_FINDING(stream, JPEG_BAD_TILING_TYPE, segment->offset, "the tiling type is %u, outside 0 to 2",
                     type);
        return;
    }
    property_string(stream->context, "jpeg.tiling.type", types[type]);
    property_unsigned(stream->context, "jpeg.tiling.vertical_scale", reader_u16(body));
    property_unsigned(stream->context, "jpeg.tiling.horizontal_scale", reader_u16(body));
    property_unsigned(stream->context, "jpeg.tiling.grid_height", reader_u32(body));
    property_unsigned(stream->context, "jpeg.tiling.grid_width", reader_u32(body));
}

static void read_tile(struct jpeg_stream *stream, struct jpeg_segment *segment)
{
    if (!stream->is_tiled) {
        JPEG_FINDING(stream, JPEG_TILE_WITHOUT_TILING, segment->offset,
                     "the DTT segment at byte %s follows no DTI segment", GROUPED(segment->offset));
    } else if (has_at_least(stream, segment, TILE_SIZE)) {
        list_fields(stream, &segment->body, "jpeg.tiling.tiles", 4);
    }
}

static void read_refined_scan(struct jpeg_stream *stream, struct jpeg_segment *segment)
{
    stream->is_refined = true;
    if (has_at_least(stream, segment, REFINED_SCAN_SIZE)) {
        list_fields(stream, &segment->body, "jpeg.refined_scans", 2);
    }
}

void jpeg_read_extension(struct jpeg_stream *stream, struct jpeg_segment *segment)
{
    /* Damage in coded data can look like such a segment, and must not excuse the picture from decoding. */
    bool ends_a_plain_scan =
        stream->scan_count && !stream->has_extensions && stream->frame.process != PROCESS_LS;
    if (segment->marker == MARKER_JPG || ends_a_plain_scan) {
        JPEG_FINDING(stream, JPEG_UNEXPECTED_MARKER, segment->offset,
                     "marker 0xFF%02X (%s) stands at byte %s, in a picture that declares no such extension",
                     segment->marker, jpeg_marker_name(segment->marker), GROUPED(segment->offset));
        return;
    }
    property_add_distinct(stream->context, "jpeg.extensions",
                          span_of_string(jpeg_marker_name(segment->marker)));
    bool may_be_ls = !stream->frame.marker || stream->frame.process == PROCESS_LS;
    stream->has_extensions |= segment->marker != MARKER_LSE || !may_be_ls;
    switch (segment->marker) {
    case MARKER_VER:
        read_version(stream, segment);
        break;
    case MARKER_DTI:
        read_tiled_image(stream, segment);
        break;
    case MARKER_DTT:
        read_tile(stream, segment);
        break;
    case MARKER_SRF:
        stream->is_refined = true;
        break;
    case MARKER_SRS:
        read_refined_scan(stream, segment);
        break;
    default:
        break;
    }
}
