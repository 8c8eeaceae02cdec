/* GIF 87a and 89a: the header, the logical screen and the sequence of blocks (appendix B). */
#include "parsers/core/module.h"

#include "parsers/formats/gif/stream.h"

#define SORT_FLAG 0x08
#define STRAY_BYTE_LIMIT 256

static enum bid probe(const struct sample *sample)
{
    return span_starts_with(sample->head, SPAN("GIF87a")) || span_starts_with(sample->head, SPAN("GIF89a"))
               ? BID_CERTAIN
               : BID_NONE;
}

static bool read_header(struct gif_stream *stream)
{
    stream->is_87a = reader_accept(stream->file, SPAN("GIF87a"));
    if (!stream->is_87a && !reader_accept(stream->file, SPAN("GIF89a"))) {
        GIF_FINDING(stream, GIF_BAD_SIGNATURE, stream->file->offset,
                    "the first 6 bytes are not GIF87a or GIF89a");
        return false;
    }
    identity_version(stream->context, "%s", stream->is_87a ? "87a" : "89a");
    identity_puid(stream->context, stream->is_87a ? "fmt/3" : "fmt/4");
    return true;
}

/* 18. */
static void read_logical_screen(struct gif_stream *stream)
{
    struct context *context = stream->context;
    struct reader *file = stream->file;
    stream->width = reader_u16(file);
    stream->height = reader_u16(file);
    unsigned flags = reader_u8(file);
    unsigned background = reader_u8(file);
    unsigned aspect = reader_u8(file);
    if (file->failed) {
        return;
    }
    stream->most_colors = stream->global_colors = gif_skip_color_table(file, flags);
    OUTLINE(context, file->start, reader_position(file), "header and logical screen");
    property_unsigned(context, "image.width", stream->width);
    property_unsigned(context, "image.height", stream->height);
    property_unsigned(context, "image.samples_per_pixel", 1);
    property_string(context, "image.color_space", "PaletteColor");
    property_string(context, "image.compression", "LZW");
    property_boolean(context, "image.lossless", true);
    property_unsigned(context, "gif.color_resolution", (flags >> 4 & 7) + 1);
    property_unsigned(context, "gif.global_colors", stream->global_colors);
    property_unsigned(context, "gif.background_index", background);
    if (flags & SORT_FLAG) {
        property_boolean(context, "gif.sorted_colors", true);
    }
    if (aspect) {
        property_real(context, "gif.pixel_aspect_ratio", (aspect + 15) / 64.0);
    }
}

static void read_trailer(struct gif_stream *stream, uint64_t offset)
{
    struct reader *file = stream->file;
    OUTLINE(stream->context, offset, 1, "trailer");
    if (stream->image_count + stream->text_count == 0) {
        GIF_FINDING(stream, GIF_NO_IMAGE, offset, "the trailer at byte %s comes before any image",
                    GROUPED(offset));
    }
    if (reader_remaining(file)) {
        OUTLINE(stream->context, file->offset, reader_remaining(file), "trailing data");
        GIF_FINDING(stream, GIF_TRAILING_DATA, file->offset, "%s bytes follow the trailer",
                    GROUPED(reader_remaining(file)));
    }
}

/* GIF87a has readers ignore any bytes between an image and the next block. Hundreds of them, or
 * bytes that lead to a trailer before the file's end, are what damage leaves of an image. */
static bool pass_stray_bytes(struct gif_stream *stream, uint64_t offset)
{
    struct reader *file = stream->file;
    struct span rest = reader_peek(file, stream->is_87a && stream->image_count ? STRAY_BYTE_LIMIT - 1 : 0);
    for (size_t count = 0; count < rest.size; count++) {
        uint8_t byte = rest.data[count];
        if (byte == INTRODUCER_TRAILER && reader_remaining(file) > count + 1) {
            return false;
        }
        if (byte == INTRODUCER_IMAGE || byte == INTRODUCER_EXTENSION || byte == INTRODUCER_TRAILER) {
            GIF_FINDING(stream, GIF_STRAY_BYTES, offset, "%s bytes at byte %s belong to no block",
                        GROUPED(count + 1), GROUPED(offset));
            return reader_skip(file, count);
        }
    }
    return false;
}

static void read_blocks(struct gif_stream *stream)
{
    struct reader *file = stream->file;
    while (reader_remaining(file)) {
        uint64_t offset = file->offset;
        unsigned introducer = reader_u8(file);
        if (introducer == INTRODUCER_IMAGE) {
            gif_read_image(stream, offset);
        } else if (introducer == INTRODUCER_EXTENSION) {
            gif_read_extension(stream, offset);
        } else if (introducer == INTRODUCER_TRAILER) {
            read_trailer(stream, offset);
            return;
        } else if (!pass_stray_bytes(stream, offset)) {
            /* Blocks have no signature to search for, so the rest cannot be read. */
            GIF_FINDING(stream, GIF_UNKNOWN_BLOCK, offset,
                        "0x%02X stands at byte %s, where an image, an extension or the trailer was expected",
                        introducer, GROUPED(offset));
            return;
        }
    }
    GIF_FINDING(stream, GIF_MISSING_TRAILER, file->end, "the file ends at byte %s, %s", GROUPED(file->end),
                file->failed ? "inside a block" : "where the trailer was expected");
}

static void validate(struct context *context, struct reader *file)
{
    struct gif_stream stream = {.context = context, .file = file, .control.transparent_index = NO_INDEX};
    file->little_endian = true;
    if (!read_header(&stream)) {
        return;
    }
    read_logical_screen(&stream);
    read_blocks(&stream);
    if (stream.most_colors) {
        property_unsigned(context, "image.bits_per_sample", (unsigned)__builtin_ctz(stream.most_colors));
    }
    property_boolean(context, "image.alpha", stream.has_transparency);
    property_unsigned(context, "image.count", stream.image_count);
    if (stream.image_count > 1) {
        property_real(context, "duration", (double)stream.total_delay / 100);
    }
}

const struct module gif_module = {
    .name = "gif",
    .version = "2",
    .format = "GIF",
    .summary = "Every block, extension and frame, with ICC and XMP. With --deep, the LZW codes and pixel "
               "count of each frame.",
    .mime_types = "image/gif",
    .extensions = "gif",
    .implied_by = "gif",
    .signatures = "GIF87a or GIF89a at byte 0",
    .specifications = "CompuServe GIF87a; CompuServe GIF89a",
    .rules = &gif_rule_table,
    .probe = probe,
    .validate = validate,
};
