/* PNG and its animations. */
#include "parsers/core/module.h"

#include "parsers/formats/png/stream.h"

#define SIGNATURE SPAN("\x89PNG\r\n\x1A\n")
#define HEADER_START SPAN("\0\0\0\rIHDR")

static enum bid probe(const struct sample *sample)
{
    if (span_starts_with(sample->head, SIGNATURE)) {
        return BID_CERTAIN;
    }
    /* The signature is made to break when a file is sent as text; enough of it, or the header, is left. */
    bool has_header = span_starts_with(span_from(sample->head, SIGNATURE.size), HEADER_START);
    return has_header || span_starts_with(sample->head, SPAN("\x89PNG")) ? BID_LIKELY : BID_NONE;
}

/* Returns whether chunks follow. */
static bool read_signature(struct png_stream *stream, struct reader *file)
{
    struct span start = reader_peek(file, SIGNATURE.size + HEADER_START.size);
    bool is_sound = span_starts_with(start, SIGNATURE);
    bool has_header = span_equals(span_from(start, SIGNATURE.size), HEADER_START);
    if (!is_sound) {
        bool is_converted = span_starts_with(start, SPAN("\x89PNG\n")) ||
                            span_starts_with(start, SPAN("\x89PNG\r\r")) ||
                            span_starts_with(start, SPAN("\x89PNG\r\x1A")) ||
                            span_starts_with(start, SPAN("\x89PNG\r\n\x1A\r"));
        PNG_FINDING(stream, PNG_BAD_SIGNATURE, file->offset, "%s",
                    is_converted
                        ? "the line ends in the signature have been converted: the file was sent as text"
                        : "the first 8 bytes are not 89 50 4E 47 0D 0A 1A 0A");
    }
    OUTLINE(stream->context, file->offset, min_u64(start.size, SIGNATURE.size), "signature");
    return (is_sound || has_header) && reader_skip(file, SIGNATURE.size);
}

/* A file does not state its version: this is the earliest that has its chunks, as PRONOM reckons. */
static void describe_identity(const struct png_stream *stream)
{
    static const char *const puids[] = {"fmt/11", "fmt/12", "fmt/13"};
    bool has_later_color = png_has_seen(stream, CHUNK_ICCP) || png_has_seen(stream, CHUNK_SRGB) ||
                           png_has_seen(stream, CHUNK_SPLT);
    unsigned minor = png_has_seen(stream, CHUNK_ITXT) ? 2 : has_later_color;
    bool is_animated = png_has_seen(stream, CHUNK_ACTL);
    identity_version(stream->context, "1.%u", minor);
    identity_puid(stream->context, is_animated ? "fmt/935" : puids[minor]);
    if (is_animated) {
        identity_profile(stream->context, "APNG");
    }
}

static void validate(struct context *context, struct reader *file)
{
    struct png_stream stream = {.context = context, .file_size = reader_size(file)};
    file->little_endian = false;
    if (!read_signature(&stream, file)) {
        return;
    }
    png_read_chunks(&stream, file);
    arena_free(context, stream.inflater);
    describe_identity(&stream);
    if (png_has_seen(&stream, CHUNK_ICCP) && png_has_seen(&stream, CHUNK_SRGB)) {
        PNG_FINDING(&stream, PNG_BAD_PROFILE, NO_OFFSET, "there is both an iCCP and an sRGB chunk");
    }
    if (stream.header.is_sound) {
        property_boolean(context, "image.alpha",
                         (stream.header.color_type & HAS_ALPHA) || png_has_seen(&stream, CHUNK_TRNS));
    }
    if (stream.exif.orientation) {
        property_unsigned(context, "image.orientation", stream.exif.orientation);
    }
}

const struct module png_module = {
    .name = "png",
    .version = "2",
    .format = "PNG",
    .summary =
        "The CRC, order and content of every chunk; animation, text, ICC, Exif and XMP. With --deep, the "
        "zlib streams, their sizes, filter types and palette indices.",
    .mime_types = "image/png image/apng",
    .extensions = "png apng",
    .implied_by = "png apng",
    .signatures = "89 50 4E 47 0D 0A 1A 0A at byte 0",
    .specifications = "W3C PNG, third edition; ISO/IEC 15948; RFC 1950; RFC 1951",
    .profiles = "APNG",
    .rules = &png_rule_table,
    .probe = probe,
    .validate = validate,
};
