/* The SPIFF header and its directory (T.84, annex F). */
#include "parsers/formats/jpeg/stream.h"

#include <stdio.h>

#define FIXED_POINT_ONE 65536

enum {
    COMPRESSION_JPEG = 5,
    COMPRESSION_JPEG_LS = 6,
};

enum {
    ENTRY_END = 1,
    ENTRY_THUMBNAIL = 5,
};

static const char *color_space_name(unsigned code)
{
    static const char *const names[] = {
        [0] = "WhiteIsZero", [1] = "YCbCr",    [3] = "YCbCr",   [4] = "YCbCr",
        [8] = "BlackIsZero", [9] = "PhotoYCC", [10] = "RGB",    [11] = "CMY",
        [12] = "CMYK",       [13] = "YCCK",    [14] = "CIELab", [15] = "BlackIsZero",
    };
    return code < COUNT_OF(names) ? names[code] : NULL;
}

/* With a unit, a resolution is a fixed-point number; but writers put whole numbers there too. */
static double resolution_of(uint32_t field, bool has_unit)
{
    return has_unit && field >= FIXED_POINT_ONE ? (double)field / FIXED_POINT_ONE : field;
}

void jpeg_read_spiff_header(struct jpeg_stream *stream, struct jpeg_segment *segment)
{
    static const char *const units[] = {NULL, "inch", "cm"};
    struct jpeg_metadata *metadata = &stream->metadata;
    struct reader *body = &segment->body;
    if (metadata->first != HEADER_NOT_YET) {
        JPEG_FINDING(stream, JPEG_MISPLACED_FILE_HEADER, segment->offset,
                     "a SPIFF header stands at byte %s, after other segments", GROUPED(segment->offset));
        return;
    }
    metadata->first = HEADER_SPIFF;
    metadata->version = reader_u16(body);
    reader_skip(body, 1); /* the application profile */
    struct jpeg_spiff spiff = {
        .offset = segment->offset, .is_directory_open = true, .component_count = reader_u8(body)};
    spiff.height = reader_u32(body);
    spiff.width = reader_u32(body);
    spiff.color_space = color_space_name(reader_u8(body));
    reader_skip(body, 1); /* bits in a sample */
    unsigned compression = reader_u8(body);
    unsigned unit = reader_u8(body);
    double vertical = resolution_of(reader_u32(body), unit > 0);
    double horizontal = resolution_of(reader_u32(body), unit > 0);
    if (body->failed || compression > COMPRESSION_JPEG_LS || unit >= COUNT_OF(units)) {
        JPEG_FINDING(
            stream, JPEG_BAD_FILE_HEADER, segment->offset,
            "the SPIFF header has %s bytes, compression %u and unit %u; expected are 30, 0 to 6, and 0 to 2",
            GROUPED(reader_size(body)), compression, unit);
        return;
    }
    spiff.is_foreign = compression < COMPRESSION_JPEG;
    metadata->spiff = spiff;
    if (vertical > 0 && horizontal > 0) {
        metadata->density = (struct jpeg_density){units[unit], horizontal, vertical};
    }
}

static void read_thumbnail(struct jpeg_stream *stream, struct reader *body)
{
    reader_skip(body, 4); /* where its data is */
    unsigned height = reader_u16(body);
    unsigned width = reader_u16(body);
    const char *color_space = color_space_name(reader_u8(body));
    if (!body->failed) {
        char text[sizeof "65535x65535 BlackIsZero"];
        snprintf(text, sizeof text, "%ux%u %s", width, height, color_space ? color_space : "");
        property_add_text(stream->context, "jpeg.thumbnails", span_of_string(text));
    }
}

void jpeg_read_spiff_entry(struct jpeg_stream *stream, struct jpeg_segment *segment)
{
    struct jpeg_spiff *spiff = &stream->metadata.spiff;
    uint32_t tag = spiff->is_directory_open ? reader_u32(&segment->body) : 0;
    if (tag == ENTRY_THUMBNAIL) {
        read_thumbnail(stream, &segment->body);
    } else if (tag == ENTRY_END) {
        /* Its length takes in the SOI of the picture, which T.81 decoders thus pass over. */
        spiff->is_directory_open = false;
    }
}

void jpeg_end_spiff(struct jpeg_stream *stream)
{
    const struct jpeg_spiff *spiff = &stream->metadata.spiff;
    const struct jpeg_frame *image = &stream->image;
    if (spiff->is_directory_open && stream->has_ended) {
        JPEG_FINDING(stream, JPEG_BAD_FILE_HEADER, spiff->offset, "the SPIFF directory has no end entry");
    } else if (spiff->is_foreign && !spiff->is_directory_open) {
        JPEG_FINDING(stream, JPEG_FOREIGN_CODING, spiff->offset,
                     "the bi-level picture of %ux%u was not checked", spiff->width, spiff->height);
    } else if (spiff->offset && image->is_sound && stream->has_ended && !stream->is_tiled &&
               (spiff->width != image->width || spiff->height != image->height ||
                spiff->component_count != image->component_count)) {
        JPEG_FINDING(stream, JPEG_BAD_FILE_HEADER, spiff->offset,
                     "the SPIFF header says %ux%u with %u components, but the frame %ux%u with %u",
                     spiff->width, spiff->height, spiff->component_count, image->width, image->height,
                     image->component_count);
    }
}
