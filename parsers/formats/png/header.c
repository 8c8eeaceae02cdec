/* IHDR and PLTE (11.2), which say what a pixel is. */
#include "parsers/formats/png/stream.h"

#define PALETTE_ENTRY_SIZE 3
#define PALETTE_LIMIT 256

/* Table 12. The depths are powers of two, so a set of them is their sum. */
static const struct color_type {
    unsigned channels;
    unsigned depths;
    const char *color_space;
} color_types[] = {
    [COLOR_GREY] = {1, 1 | 2 | 4 | 8 | 16, "BlackIsZero"},
    [COLOR_TRUE] = {3, 8 | 16, "RGB"},
    [COLOR_INDEXED] = {1, 1 | 2 | 4 | 8, "PaletteColor"},
    [COLOR_GREY_ALPHA] = {2, 8 | 16, "BlackIsZero"},
    [COLOR_TRUE_ALPHA] = {4, 8 | 16, "RGB"},
};

static bool is_combination_allowed(unsigned color_type, unsigned depth)
{
    return color_type < COUNT_OF(color_types) && (depth & (depth - 1)) == 0 &&
           (color_types[color_type].depths & depth);
}

static void describe(struct context *context, const struct png_header *header)
{
    property_unsigned(context, "image.width", header->width);
    property_unsigned(context, "image.height", header->height);
    property_unsigned(context, "image.samples_per_pixel", header->channels);
    property_unsigned(context, "image.bits_per_sample", header->bit_depth);
    property_string(context, "image.color_space", color_types[header->color_type].color_space);
    property_string(context, "image.compression", "Deflate");
    property_boolean(context, "image.lossless", true);
    property_unsigned(context, "png.color_type", header->color_type);
    property_boolean(context, "png.interlaced", header->is_interlaced);
}

void png_read_header(struct png_stream *stream, struct png_chunk *chunk)
{
    struct png_header *header = &stream->header;
    struct reader *body = &chunk->body;
    header->width = reader_u32(body);
    header->height = reader_u32(body);
    header->bit_depth = reader_u8(body);
    header->color_type = reader_u8(body);
    unsigned compression = reader_u8(body);
    unsigned filter = reader_u8(body);
    unsigned interlace = reader_u8(body);
    if (header->width == 0 || header->height == 0 || (header->width | header->height) > PNG_INTEGER_LIMIT) {
        PNG_FINDING(stream, PNG_BAD_HEADER, chunk->offset,
                    "the picture is %ux%u; a side goes from 1 to 2,147,483,647", header->width,
                    header->height);
    } else if (!is_combination_allowed(header->color_type, header->bit_depth)) {
        PNG_FINDING(stream, PNG_BAD_HEADER, chunk->offset, "colour type %u with bit depth %u is not defined",
                    header->color_type, header->bit_depth);
    } else if (compression != 0 || filter != 0 || interlace > 1) {
        PNG_FINDING(
            stream, PNG_BAD_HEADER, chunk->offset,
            "the compression, filter and interlace methods are %u, %u and %u; defined are 0, 0, and 0 or 1",
            compression, filter, interlace);
    } else {
        header->is_sound = true;
        header->channels = color_types[header->color_type].channels;
        header->is_interlaced = interlace == 1;
        describe(stream->context, header);
    }
}

void png_read_palette(struct png_stream *stream, struct png_chunk *chunk)
{
    const struct png_header *header = &stream->header;
    uint64_t size = reader_size(&chunk->body);
    unsigned limit = header->color_type == COLOR_INDEXED ? 1U << header->bit_depth : PALETTE_LIMIT;
    if (!(header->color_type & HAS_COLOR)) {
        PNG_FINDING(stream, PNG_FORBIDDEN_CHUNK, chunk->offset, "a greyscale picture has a PLTE chunk");
    } else if (size == 0 || size % PALETTE_ENTRY_SIZE || size / PALETTE_ENTRY_SIZE > limit) {
        PNG_FINDING(stream, PNG_BAD_CHUNK_LENGTH, chunk->offset,
                    "the PLTE chunk has %s bytes, which is not 1 to %u entries of 3", GROUPED(size), limit);
    } else {
        stream->palette_size = (unsigned)(size / PALETTE_ENTRY_SIZE);
        property_unsigned(stream->context, "png.palette_size", stream->palette_size);
    }
}
