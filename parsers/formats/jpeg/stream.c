/* The sequence of markers (B.2.1), and which reader each segment goes to. */
#include "parsers/formats/jpeg/stream.h"

#include "parsers/formats/jpeg/entropy.h"

#define LENGTH_SIZE 2

bool jpeg_expect_size(struct jpeg_stream *stream, const struct jpeg_segment *segment, uint64_t size)
{
    if (reader_size(&segment->body) != size) {
        JPEG_FINDING(stream, JPEG_BAD_SEGMENT_LENGTH, segment->offset,
                     "the %s segment has length %s, but its content calls for %s",
                     jpeg_marker_name(segment->marker), GROUPED(reader_size(&segment->body) + LENGTH_SIZE),
                     GROUPED(size + LENGTH_SIZE));
    }
    return reader_size(&segment->body) == size;
}

bool jpeg_open_segment(struct jpeg_stream *stream, struct jpeg_segment *segment)
{
    struct reader *file = stream->file;
    unsigned length = reader_u16(file);
    if (!file->failed && length < LENGTH_SIZE) {
        JPEG_FINDING(stream, JPEG_BAD_SEGMENT_LENGTH, segment->offset,
                     "the %s segment has length %u, less than the length field itself",
                     jpeg_marker_name(segment->marker), length);
        return false;
    }
    segment->body = reader_child(file, length - LENGTH_SIZE);
    if (file->failed) {
        JPEG_FINDING(stream, JPEG_MISSING_END_MARKER, file->end,
                     "the data ends at byte %s, inside the %s segment that starts at byte %s",
                     GROUPED(file->end), jpeg_marker_name(segment->marker), GROUPED(segment->offset));
        return false;
    }
    OUTLINE(stream->context, segment->offset, MARKER_SIZE + length, "%s", jpeg_marker_name(segment->marker));
    return true;
}

/* Consumes the next marker and its fill bytes, and any stray bytes before them. False at the end of the data.
 */
static bool next_marker(struct jpeg_stream *stream, struct jpeg_segment *segment)
{
    struct reader *file = stream->file;
    uint64_t start = file->offset;
    struct span ahead = reader_peek(file, MARKER_SIZE);
    if (ahead.size == MARKER_SIZE && (ahead.data[0] != MARKER_PREFIX || ahead.data[1] == 0)) {
        unsigned stray = ahead.data[0];
        jpeg_skip_to_marker(file, MARKER_SOF0);
        JPEG_FINDING(stream, JPEG_EXPECTED_MARKER, start,
                     "%s bytes, of which the first is 0x%02X, stand at byte %s, where a marker was expected",
                     GROUPED(file->offset - start), stray, GROUPED(start));
    }
    reader_skip_run(file, MARKER_PREFIX);
    segment->marker = reader_u8(file);
    segment->offset = file->offset - MARKER_SIZE;
    return !file->failed && segment->offset + 1 > start;
}

static void read_comment(struct jpeg_stream *stream, struct jpeg_segment *segment)
{
    property_add_text(stream->context, "metadata.comments",
                      reader_peek(&segment->body, reader_size(&segment->body)));
}

static void read_segment(struct jpeg_stream *stream, struct jpeg_segment *segment)
{
    switch (segment->marker) {
    case MARKER_DQT:
        jpeg_read_quantization(stream, segment);
        break;
    case MARKER_DHT:
        jpeg_read_huffman(stream, segment);
        break;
    case MARKER_DAC:
        jpeg_read_conditioning(stream, segment);
        break;
    case MARKER_DRI:
        jpeg_read_restart_interval(stream, segment);
        break;
    case MARKER_LSE:
        jpeg_read_ls_parameters(stream, segment);
        break;
    case MARKER_SOS:
        jpeg_read_scan(stream, segment);
        break;
    case MARKER_DHP:
        jpeg_read_hierarchy(stream, segment);
        break;
    case MARKER_EXP:
        jpeg_read_expansion(stream, segment);
        break;
    case MARKER_COM:
        read_comment(stream, segment);
        return; /* It may stand before the file header. */
    case MARKER_DNL:
        JPEG_FINDING(stream, JPEG_UNEXPECTED_MARKER, segment->offset,
                     "a DNL segment stands at byte %s, and not straight after a frame's first scan",
                     GROUPED(segment->offset));
        break;
    default:
        if (jpeg_is_frame_marker(segment->marker)) {
            jpeg_read_frame(stream, segment);
        } else if (segment->marker >= MARKER_APP0 && segment->marker <= MARKER_APP15) {
            jpeg_read_application(stream, segment);
        } else {
            jpeg_read_extension(stream, segment);
        }
    }
    if (stream->metadata.first == HEADER_NOT_YET) {
        stream->metadata.first = HEADER_NONE;
    }
}

static void read_end(struct jpeg_stream *stream, uint64_t offset)
{
    OUTLINE(stream->context, offset, MARKER_SIZE, "EOI");
    stream->has_ended = true;
    if (!stream->frame.marker) {
        JPEG_FINDING(stream, JPEG_MISSING_SCAN, offset, "the end marker at byte %s comes before any frame",
                     GROUPED(offset));
    }
    jpeg_end_frame(stream, offset);
    if (stream->awaits_expanded_frame) {
        JPEG_FINDING(stream, JPEG_BAD_HIERARCHY, offset, "no frame follows the last EXP segment");
    }
}

static bool has_no_segment(uint8_t marker)
{
    return marker < MARKER_SOF0 || marker == MARKER_SOI || jpeg_is_restart(marker);
}

static void read_segments(struct jpeg_stream *stream)
{
    struct reader *file = stream->file;
    struct jpeg_segment segment;
    while (next_marker(stream, &segment)) {
        if (segment.marker == MARKER_EOI) {
            read_end(stream, segment.offset);
            return;
        }
        if (!has_no_segment(segment.marker)) {
            if (jpeg_open_segment(stream, &segment)) {
                read_segment(stream, &segment);
            }
        } else if (segment.marker != MARKER_TEM) {
            JPEG_FINDING(stream, JPEG_UNEXPECTED_MARKER, segment.offset,
                         "marker 0xFF%02X (%s) stands at byte %s, between segments", segment.marker,
                         jpeg_marker_name(segment.marker), GROUPED(segment.offset));
        }
        bool is_foreign = stream->metadata.spiff.is_foreign && !stream->metadata.spiff.is_directory_open;
        if (file->failed || is_foreign) {
            return;
        }
    }
    JPEG_FINDING(stream, JPEG_MISSING_END_MARKER, file->end, "the data ends at byte %s without an end marker",
                 GROUPED(file->end));
}

void jpeg_read_stream(struct jpeg_stream *stream)
{
    struct reader *file = stream->file;
    struct reader start = *file;
    stream->other_errors = error_count(stream->context);
    if (!reader_accept(file, SPAN("\xFF\xD8"))) {
        JPEG_FINDING(stream, JPEG_MISSING_START_MARKER, file->offset,
                     "the data does not start with the bytes FF D8");
        return;
    }
    OUTLINE(stream->context, start.offset, MARKER_SIZE, "SOI");
    read_segments(stream);
    if (!stream->image.marker) {
        stream->image = stream->frame;
    }
    if (stream->is_deep && stream->has_ended && jpeg_is_sound(stream)) {
        jpeg_decode(stream, reader_child(&start, file->offset - start.offset));
    }
}

void jpeg_read_nested(struct context *context, struct reader *picture, struct embedding embedding,
                      bool is_deep)
{
    picture->little_endian = false;
    struct jpeg_stream stream = {.context = context, .file = picture, .is_nested = true, .is_deep = is_deep};
    embedding_begin(context, &embedding);
    jpeg_read_stream(&stream);
    embedding_end(context);
}
