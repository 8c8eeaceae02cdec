/* The ancillary chunks that hold numbers (11.3). */
#include "parsers/formats/png/stream.h"

#define FIXED_POINT_ONE 100000.0
#define CENTIMETRES_IN_METRE 100.0

/* In a palette's entry, or in a pixel without its alpha. */
static unsigned color_sample_count(const struct png_header *header)
{
    return header->color_type & HAS_COLOR ? 3 : 1;
}

/* One colour, with two bytes for each sample. */
static void read_color(struct png_stream *stream, struct png_chunk *chunk, const char *property)
{
    if (!png_expect_size(stream, chunk, 2 * color_sample_count(&stream->header))) {
        return;
    }
    while (reader_remaining(&chunk->body)) {
        unsigned sample = reader_u16(&chunk->body);
        property_add_integer(stream->context, property, sample);
        if (sample >> stream->header.bit_depth) {
            PNG_FINDING(stream, PNG_BAD_VALUE, chunk->offset,
                        "the %s chunk holds %u, which does not fit in %u bits", FOURCC_TEXT(chunk->type),
                        sample, stream->header.bit_depth);
        }
    }
}

void png_read_transparency(struct png_stream *stream, struct png_chunk *chunk)
{
    if (stream->header.color_type & HAS_ALPHA) {
        PNG_FINDING(stream, PNG_FORBIDDEN_CHUNK, chunk->offset,
                    "a picture with an alpha channel has a tRNS chunk");
    } else if (stream->header.color_type != COLOR_INDEXED) {
        read_color(stream, chunk, "png.transparent_color");
    } else if (stream->palette_size && reader_size(&chunk->body) > stream->palette_size) {
        PNG_FINDING(stream, PNG_BAD_CHUNK_LENGTH, chunk->offset,
                    "the tRNS chunk has %s entries, but the palette %u", GROUPED(reader_size(&chunk->body)),
                    stream->palette_size);
    }
}

void png_read_chromaticities(struct png_stream *stream, struct png_chunk *chunk)
{
    while (reader_remaining(&chunk->body)) {
        uint32_t value = reader_u32(&chunk->body);
        property_add_integer(stream->context, "png.chromaticities", value);
        if (value > PNG_INTEGER_LIMIT) {
            PNG_FINDING(stream, PNG_BAD_VALUE, chunk->offset, "the cHRM chunk holds a negative number");
        }
    }
}

void png_read_gamma(struct png_stream *stream, struct png_chunk *chunk)
{
    uint32_t gamma = reader_u32(&chunk->body);
    if (gamma == 0 || gamma > PNG_INTEGER_LIMIT) {
        PNG_FINDING(stream, PNG_BAD_VALUE, chunk->offset, "the gAMA chunk holds %u, which is no gamma",
                    gamma);
    } else {
        property_real(stream->context, "png.gamma", gamma / FIXED_POINT_ONE);
    }
}

void png_read_significant_bits(struct png_stream *stream, struct png_chunk *chunk)
{
    const struct png_header *header = &stream->header;
    bool is_indexed = header->color_type == COLOR_INDEXED;
    unsigned depth = is_indexed ? 8 : header->bit_depth;
    if (!png_expect_size(stream, chunk, is_indexed ? color_sample_count(header) : header->channels)) {
        return;
    }
    while (reader_remaining(&chunk->body)) {
        unsigned bits = reader_u8(&chunk->body);
        property_add_integer(stream->context, "png.significant_bits", bits);
        if (bits == 0 || bits > depth) {
            PNG_FINDING(stream, PNG_BAD_VALUE, chunk->offset, "the sBIT chunk holds %u, outside 1 to %u",
                        bits, depth);
        }
    }
}

void png_read_rendering_intent(struct png_stream *stream, struct png_chunk *chunk)
{
    static const char *const intents[] = {"perceptual", "relative colorimetric", "saturation",
                                          "absolute colorimetric"};
    unsigned intent = reader_u8(&chunk->body);
    if (intent < COUNT_OF(intents)) {
        property_string(stream->context, "png.srgb_intent", intents[intent]);
    } else {
        PNG_FINDING(stream, PNG_BAD_VALUE, chunk->offset, "the sRGB rendering intent is %u, outside 0 to 3",
                    intent);
    }
}

void png_read_code_points(struct png_stream *stream, struct png_chunk *chunk)
{
    property_unsigned(stream->context, "png.color_primaries", reader_u8(&chunk->body));
    property_unsigned(stream->context, "png.transfer_function", reader_u8(&chunk->body));
    unsigned matrix = reader_u8(&chunk->body);
    unsigned full_range = reader_u8(&chunk->body);
    if (matrix != 0 || full_range > 1) {
        PNG_FINDING(stream, PNG_BAD_VALUE, chunk->offset,
                    "the cICP chunk has matrix %u and range flag %u; defined are 0, and 0 or 1", matrix,
                    full_range);
    }
}

void png_read_background(struct png_stream *stream, struct png_chunk *chunk)
{
    if (stream->header.color_type != COLOR_INDEXED) {
        read_color(stream, chunk, "png.background");
    } else if (png_expect_size(stream, chunk, 1)) {
        unsigned index = reader_u8(&chunk->body);
        property_add_integer(stream->context, "png.background", index);
        if (stream->palette_size && index >= stream->palette_size) {
            PNG_FINDING(stream, PNG_BAD_VALUE, chunk->offset, "the background is entry %u of a palette of %u",
                        index, stream->palette_size);
        }
    }
}

void png_read_histogram(struct png_stream *stream, struct png_chunk *chunk)
{
    if (!png_has_seen(stream, CHUNK_PLTE)) {
        PNG_FINDING(stream, PNG_MISPLACED_CHUNK, chunk->offset, "the hIST chunk follows no PLTE chunk");
    } else if (stream->palette_size) {
        png_expect_size(stream, chunk, 2 * stream->palette_size);
    }
}

void png_read_pixel_size(struct png_stream *stream, struct png_chunk *chunk)
{
    uint32_t horizontal = reader_u32(&chunk->body);
    uint32_t vertical = reader_u32(&chunk->body);
    unsigned unit = reader_u8(&chunk->body);
    if (unit > 1 || (horizontal | vertical) > PNG_INTEGER_LIMIT) {
        PNG_FINDING(stream, PNG_BAD_VALUE, chunk->offset,
                    "the pHYs chunk holds %u by %u pixels in unit %u, of which one is out of range",
                    horizontal, vertical, unit);
    } else if (horizontal && vertical) {
        double scale = unit ? CENTIMETRES_IN_METRE : 1;
        property_real(stream->context, "image.x_resolution", horizontal / scale);
        property_real(stream->context, "image.y_resolution", vertical / scale);
        property_string(stream->context, "image.resolution_unit", unit ? "cm" : "none");
    }
}

void png_read_exif(struct png_stream *stream, struct png_chunk *chunk)
{
    if (reader_accept(&chunk->body, SPAN("Exif\0\0"))) {
        PNG_FINDING(stream, PNG_BAD_VALUE, chunk->offset,
                    "the eXIf chunk starts with the name of JPEG's Exif segment");
    }
    exif_check(stream->context, reader_child(&chunk->body, reader_remaining(&chunk->body)), &stream->exif);
}

void png_read_time(struct png_stream *stream, struct png_chunk *chunk)
{
    unsigned year = reader_u16(&chunk->body);
    unsigned month = reader_u8(&chunk->body);
    unsigned day = reader_u8(&chunk->body);
    unsigned hour = reader_u8(&chunk->body);
    unsigned minute = reader_u8(&chunk->body);
    unsigned second = reader_u8(&chunk->body);
    if (month < 1 || month > 12 || day < 1 || day > 31 || hour > 23 || minute > 59 || second > 60) {
        PNG_FINDING(stream, PNG_BAD_VALUE, chunk->offset,
                    "the tIME chunk holds %04u-%02u-%02u %02u:%02u:%02u, which is no time", year, month, day,
                    hour, minute, second);
    } else {
        property_printf(stream->context, "metadata.modified", "%04u-%02u-%02uT%02u:%02u:%02uZ", year, month,
                        day, hour, minute, second);
    }
}
