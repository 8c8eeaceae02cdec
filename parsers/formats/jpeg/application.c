/* Application segments: JFIF and its extension (T.871), Exif, XMP and Adobe's (T.872). Nothing here is needed
 * to decode the picture, so faults are warnings. */
#include "parsers/formats/jpeg/stream.h"
#include "parsers/shared/xmp/xmp.h"

#include <stdio.h>

#define RGB_SIZE 3
#define PALETTE_SIZE (256 * RGB_SIZE)
#define ADOBE_TRANSFORM_LIMIT 2

enum thumbnail_coding {
    THUMBNAIL_JPEG = 0x10,
    THUMBNAIL_PALETTE = 0x11,
    THUMBNAIL_RGB = 0x13,
};

static void read_jpeg_thumbnail(struct jpeg_stream *stream, struct reader thumbnail, const char *label)
{
    const struct rule *rule = &jpeg_rules[JPEG_BAD_THUMBNAIL];
    jpeg_read_nested(
        stream->context, &thumbnail,
        (struct embedding){.label = label, .on_error = rule, .on_warning = rule, .on_info = &rule_ignored},
        false);
}

static void read_raw_thumbnail(struct jpeg_stream *stream, struct jpeg_segment *segment, bool has_palette)
{
    unsigned width = reader_u8(&segment->body);
    unsigned height = reader_u8(&segment->body);
    unsigned size = has_palette ? PALETTE_SIZE + width * height : RGB_SIZE * width * height;
    if (size > reader_remaining(&segment->body)) {
        JPEG_FINDING(stream, JPEG_BAD_THUMBNAIL, segment->offset,
                     "a JFIF thumbnail of %ux%u takes %s bytes, but has %s", width, height, GROUPED(size),
                     GROUPED(reader_remaining(&segment->body)));
    } else if (width && height) {
        char text[sizeof "255x255 PaletteColor"];
        snprintf(text, sizeof text, "%ux%u %s", width, height, has_palette ? "PaletteColor" : "RGB");
        property_add_text(stream->context, "jpeg.thumbnails", span_of_string(text));
    }
}

static void read_jfif(struct jpeg_stream *stream, struct jpeg_segment *segment)
{
    static const char *const units[] = {NULL, "inch", "cm"};
    struct jpeg_metadata *metadata = &stream->metadata;
    struct reader *body = &segment->body;
    if (metadata->first == HEADER_NOT_YET) {
        metadata->first = HEADER_JFIF;
    } else if (metadata->first != HEADER_EXIF && metadata->first != HEADER_SPIFF) {
        JPEG_FINDING(stream, JPEG_MISPLACED_FILE_HEADER, segment->offset,
                     "a JFIF header stands at byte %s, after other segments", GROUPED(segment->offset));
    }
    if (metadata->has_jfif || metadata->first == HEADER_SPIFF) {
        return;
    }
    metadata->has_jfif = true;
    metadata->version = reader_u16(body);
    unsigned unit = reader_u8(body);
    unsigned x_density = reader_u16(body);
    unsigned y_density = reader_u16(body);
    if (reader_remaining(body) < 2) {
        JPEG_FINDING(stream, JPEG_BAD_FILE_HEADER, segment->offset, "the JFIF header has %s of its 14 bytes",
                     GROUPED(reader_size(body)));
        return;
    }
    if (metadata->version >> 8 != 1 || unit >= COUNT_OF(units) || x_density == 0 || y_density == 0) {
        JPEG_FINDING(stream, JPEG_BAD_FILE_HEADER, segment->offset,
                     "the JFIF header has version %u.%02u, unit %u and density %ux%u; expected are 1.x, 0 to "
                     "2, and no zero",
                     metadata->version >> 8, metadata->version & 0xFF, unit, x_density, y_density);
    }
    if (unit < COUNT_OF(units) && x_density && y_density) {
        metadata->density = (struct jpeg_density){units[unit], x_density, y_density};
    }
    read_raw_thumbnail(stream, segment, false);
}

static void read_jfif_extension(struct jpeg_stream *stream, struct jpeg_segment *segment)
{
    struct reader *body = &segment->body;
    unsigned coding = reader_u8(body);
    if (coding == THUMBNAIL_JPEG) {
        property_add_text(stream->context, "jpeg.thumbnails", SPAN("JPEG"));
        read_jpeg_thumbnail(stream, reader_child(body, reader_remaining(body)), "JFIF thumbnail");
    } else if (coding == THUMBNAIL_PALETTE || coding == THUMBNAIL_RGB) {
        read_raw_thumbnail(stream, segment, coding == THUMBNAIL_PALETTE);
    }
}

static void read_exif(struct jpeg_stream *stream, struct jpeg_segment *segment)
{
    struct jpeg_metadata *metadata = &stream->metadata;
    struct reader *body = &segment->body;
    if (metadata->has_exif) {
        return; /* Some cameras continue a long structure in further segments. */
    }
    metadata->has_exif = true;
    metadata->first = metadata->first == HEADER_NOT_YET ? HEADER_EXIF : metadata->first;
    reader_skip(body, 1); /* padding */
    exif_check(stream->context, reader_child(body, reader_remaining(body)), &metadata->exif);
    if (reader_size(&metadata->exif.thumbnail)) {
        read_jpeg_thumbnail(stream, metadata->exif.thumbnail, "Exif thumbnail");
    }
}

static void read_xmp(struct jpeg_stream *stream, struct jpeg_segment *segment)
{
    if (!stream->metadata.has_xmp) {
        stream->metadata.has_xmp = true;
        property_unsigned(stream->context, "jpeg.xmp_offset", segment->body.offset);
        struct reader packet = reader_child(&segment->body, reader_remaining(&segment->body));
        xmp_check(stream->context, packet);
        jpeg_note_appended(stream, packet);
    }
}

static void read_adobe(struct jpeg_stream *stream, struct jpeg_segment *segment)
{
    reader_skip(&segment->body, 6); /* the version, and two words of flags */
    unsigned transform = reader_u8(&segment->body);
    if (segment->body.failed) {
        JPEG_FINDING(stream, JPEG_BAD_FILE_HEADER, segment->offset,
                     "the Adobe segment has %s of its 12 bytes", GROUPED(reader_size(&segment->body)));
        return;
    }
    if (transform > ADOBE_TRANSFORM_LIMIT) {
        JPEG_FINDING(stream, JPEG_BAD_FILE_HEADER, segment->offset,
                     "the Adobe colour transform is %u, outside 0 to 2", transform);
    }
    stream->metadata.has_adobe = true;
    stream->metadata.adobe_transform = transform;
}

static void note_picture_index(struct jpeg_stream *stream, struct jpeg_segment *segment)
{
    if (reader_size(&stream->metadata.picture_index) == 0) {
        stream->metadata.picture_index = reader_child(&segment->body, reader_remaining(&segment->body));
    }
}

#define SIGNED_BY(name) name, sizeof(name) - 1

static const struct application {
    uint8_t marker;
    const char *signature;
    size_t signature_size;
    void (*read)(struct jpeg_stream *stream, struct jpeg_segment *segment);
} applications[] = {
    {MARKER_APP0, SIGNED_BY("JFIF\0"), read_jfif},
    {MARKER_APP0, SIGNED_BY("JFXX\0"), read_jfif_extension},
    {MARKER_APP1, SIGNED_BY("Exif\0"), read_exif},
    {MARKER_APP1, SIGNED_BY("http://ns.adobe.com/xap/1.0/\0"), read_xmp},
    {MARKER_APP2, SIGNED_BY("ICC_PROFILE\0"), jpeg_read_profile_part},
    {MARKER_APP2, SIGNED_BY("MPF\0"), note_picture_index},
    {MARKER_APP8, SIGNED_BY("SPIFF\0"), jpeg_read_spiff_header},
    {MARKER_APP8, SIGNED_BY(""), jpeg_read_spiff_entry},
    {MARKER_APP14, SIGNED_BY("Adobe"), read_adobe},
};

void jpeg_read_application(struct jpeg_stream *stream, struct jpeg_segment *segment)
{
    if (segment->marker == MARKER_APP0 && reader_accept(&segment->body, SPAN("AVI1"))) {
        stream->metadata.is_motion_frame = true;
    }
    if (stream->is_nested) {
        return;
    }
    property_add_integer(stream->context, "jpeg.application_segments", segment->marker - MARKER_APP0);
    for (size_t index = 0; index < COUNT_OF(applications); index++) {
        const struct application *application = &applications[index];
        if (application->marker == segment->marker &&
            reader_accept(&segment->body, span_of(application->signature, application->signature_size))) {
            uint64_t errors_before = error_count(stream->context);
            application->read(stream, segment);
            stream->other_errors += error_count(stream->context) - errors_before;
            return;
        }
    }
}
