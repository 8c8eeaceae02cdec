/* What phones put after the picture: a motion photo's video, gain maps and depth maps. Google declares their
 * lengths in XMP (Motion Photo format 1.0), and Samsung lists its blocks in an index at the file's end. */
#include "parsers/formats/jpeg/stream.h"
#include "parsers/shared/boxes/boxes.h"
#include "parsers/shared/strings/strings.h"
#include "parsers/shared/xmp/xmp.h"

#define GOOGLE "http://ns.google.com/photos/"
#define LARGEST_FILE_TYPE_BOX 256

#define SAMSUNG_SHORTEST_NAME 8
#define SAMSUNG_LONGEST_NAME 64
#define SAMSUNG_FOOTER_SIZE 8

/* The first item of a directory is the picture itself, whose length may be left out. */
static void note_items(struct jpeg_metadata *metadata, struct reader packet, const char *namespace_uri)
{
    struct span values[XMP_MOST_VALUES];
    size_t items = xmp_find_all(packet, namespace_uri, "Mime", values, XMP_MOST_VALUES);
    size_t count = xmp_find_all(packet, namespace_uri, "Length", values, XMP_MOST_VALUES);
    for (size_t index = count == items; index < count; index++) {
        metadata->last_item_size = string_take_number(&values[index]);
        metadata->appended_size += metadata->last_item_size;
    }
}

void jpeg_note_appended(struct jpeg_stream *stream, struct reader packet)
{
    struct jpeg_metadata *metadata = &stream->metadata;
    struct reader search = packet;
    if (!reader_find(&search, SPAN(GOOGLE))) {
        return;
    }
    note_items(metadata, packet, GOOGLE "1.0/container/item/");
    note_items(metadata, packet, GOOGLE "dd/1.0/item/");
    struct span distance; /* from the video's start to the file's end, in the older form */
    if (!metadata->appended_size &&
        xmp_find_all(packet, GOOGLE "1.0/camera/", "MicroVideoOffset", &distance, 1)) {
        metadata->appended_size = metadata->last_item_size = string_take_number(&distance);
    }
}

/* An editor that drops all the items, or the last, may keep the XMP. That leaves no bytes over. */
static void check_declared_size(struct jpeg_stream *stream, uint64_t picture_end, uint64_t unread)
{
    const struct jpeg_metadata *metadata = &stream->metadata;
    uint64_t size = stream->file->end - picture_end;
    if (size < metadata->appended_size) {
        bool is_dropped = unread == 0 || size == metadata->appended_size - metadata->last_item_size;
        finding(stream->context,
                &jpeg_rules[is_dropped ? JPEG_APPENDED_DATA_MISSING : JPEG_BAD_APPENDED_DATA],
                stream->file->end,
                "the XMP declares %s bytes of video or further pictures, but %s follow the picture",
                GROUPED(metadata->appended_size), GROUPED(size));
    }
}

static bool find_video(struct reader *trailer)
{
    for (; reader_find(trailer, SPAN("ftyp")); reader_skip(trailer, 1)) {
        struct reader length =
            reader_slice(trailer, reader_position(trailer) - sizeof(uint32_t), sizeof(uint32_t));
        uint32_t size = reader_u32(&length);
        if (size > BOX_HEADER_SIZE && size <= LARGEST_FILE_TYPE_BOX) {
            return reader_seek(trailer, reader_position(trailer) - sizeof(uint32_t));
        }
    }
    return false;
}

/* Other data may follow the video, which so ends with the last of a movie's boxes. Returns if there is one.
 */
static bool check_video(struct jpeg_stream *stream, struct reader trailer)
{
    struct context *context = stream->context;
    if (!context->identifier || !find_video(&trailer)) {
        return false;
    }
    uint64_t start = reader_position(&trailer);
    uint64_t end = start;
    bool has_movie = false;
    bool has_media = false;
    for (struct box box; box_read(&trailer, &box) == BOX_WHOLE; end = reader_position(&trailer)) {
        if (has_movie && has_media && !box_type_among(box.type, "moofmdat")) {
            break;
        }
        has_movie |= box_is(&box, "moov");
        has_media |= box_is(&box, "mdat");
    }
    struct reader video =
        reader_slice(&trailer, start, (has_movie && has_media ? end : reader_size(&trailer)) - start);
    struct embedding embedding = {.label = "the appended video",
                                  .on_error = &jpeg_rules[JPEG_BAD_APPENDED_DATA],
                                  .on_info = &rule_ignored};
    embedding_begin(context, &embedding);
    context->identifier->find_module("mp4")->validate(context, &video);
    embedding_end(context);
    return true;
}

/* A block opens with two zeros, its type, and a counted name such as "Image_UTC_Data". */
static bool starts_samsung_block(struct reader trailer)
{
    trailer.little_endian = true;
    bool has_zeros = reader_u16(&trailer) == 0;
    uint16_t type = reader_u16(&trailer);
    uint32_t length = reader_u32(&trailer);
    struct span name = reader_take(&trailer, min_u64(length, SAMSUNG_LONGEST_NAME));
    for (size_t index = 0; index < name.size; index++) {
        if (name.data[index] < ' ' || name.data[index] > '~') {
            return false;
        }
    }
    return has_zeros && type && name.size == length && length >= SAMSUNG_SHORTEST_NAME;
}

/* After a whole video, little but the index itself can have been lost. */
static void check_samsung_index(struct jpeg_stream *stream, struct reader trailer, bool has_video)
{
    struct reader footer =
        reader_slice(&trailer, reader_size(&trailer) - SAMSUNG_FOOTER_SIZE, SAMSUNG_FOOTER_SIZE);
    reader_skip(&footer, sizeof(uint32_t));
    if (!reader_accept(&footer, SPAN("SEFT")) && !reader_find(&trailer, SPAN("\0\0SEFT"))) {
        finding(stream->context, &jpeg_rules[has_video ? JPEG_APPENDED_DATA_MISSING : JPEG_BAD_APPENDED_DATA],
                trailer.end, "Samsung's blocks start at byte %s, but the file ends without their index",
                GROUPED(trailer.start));
    }
}

void jpeg_check_appended(struct jpeg_stream *stream, uint64_t picture_end)
{
    struct reader trailer =
        reader_slice(stream->file, reader_position(stream->file), reader_remaining(stream->file));
    check_declared_size(stream, picture_end, reader_size(&trailer));
    bool is_samsung = starts_samsung_block(trailer);
    bool has_video = check_video(stream, trailer);
    if (is_samsung) {
        check_samsung_index(stream, trailer, has_video);
    }
}
