/* Extensions (23 to 26), and what applications keep in them: loop counts, ICC profiles and XMP. */
#include "parsers/formats/gif/stream.h"
#include "parsers/shared/icc/icc.h"
#include "parsers/shared/xmp/xmp.h"

#define CONTROL_SIZE 4
#define PLAIN_TEXT_SIZE 12
#define APPLICATION_SIZE 11
#define TRANSPARENCY_FLAG 1
#define LOOP_SUB_BLOCK 1
#define PROFILE_SIZE_LIMIT (64 * MIB)

/* XMP is stored raw. This many bytes after it lead a reader of sub-blocks to the terminator, wherever it
 * lands. */
#define XMP_TRAILER_SIZE 258

enum gif_label {
    LABEL_PLAIN_TEXT = 0x01,
    LABEL_CONTROL = 0xF9,
    LABEL_COMMENT = 0xFE,
    LABEL_APPLICATION = 0xFF,
};

struct extension {
    uint64_t offset;
    const char *name;
    struct reader blocks; /* the sub-blocks and their terminator */
};

/* Copies as much of the sub-blocks' data as fits, and returns its size. */
static size_t join(struct reader *blocks, uint8_t *joined, size_t capacity)
{
    size_t size = 0;
    for (struct span bytes; size < capacity && (bytes = gif_next_sub_block(blocks)).size;) {
        bytes = span_first(bytes, capacity - size);
        memcpy(joined + size, bytes.data, bytes.size);
        size += bytes.size;
    }
    return size;
}

static void add_text(struct gif_stream *stream, struct extension *extension, const char *property)
{
    uint8_t text[PROPERTY_TEXT_LIMIT + 1];
    property_add_text(stream->context, property, span_of(text, join(&extension->blocks, text, sizeof text)));
}

static bool expect_size(struct gif_stream *stream, struct extension *extension, unsigned expected)
{
    unsigned size = reader_u8(&extension->blocks);
    if (size != expected) {
        GIF_FINDING(stream, GIF_BAD_BLOCK_SIZE, extension->offset,
                    "the %s extension has a first block of %u bytes, where %u were expected", extension->name,
                    size, expected);
    }
    return size == expected;
}

static void read_control(struct gif_stream *stream, struct extension *extension)
{
    struct gif_control *control = &stream->control;
    struct reader *blocks = &extension->blocks;
    if (control->is_present) {
        GIF_FINDING(stream, GIF_REPEATED_CONTROL, extension->offset,
                    "a graphic control extension follows another, with no image between them");
    }
    if (!expect_size(stream, extension, CONTROL_SIZE)) {
        return;
    }
    unsigned flags = reader_u8(blocks);
    control->is_present = true;
    control->disposal = flags >> 2 & 7;
    control->delay = reader_u16(blocks);
    unsigned index = reader_u8(blocks);
    control->transparent_index = flags & TRANSPARENCY_FLAG ? index : NO_INDEX;
    stream->has_transparency |= flags & TRANSPARENCY_FLAG;
    stream->total_delay += control->delay;
    if (reader_remaining(blocks) > 1) {
        GIF_FINDING(stream, GIF_BAD_BLOCK_SIZE, extension->offset,
                    "the graphic control extension goes on where its terminator was expected");
    }
}

static void read_plain_text(struct gif_stream *stream, struct extension *extension)
{
    stream->text_count++;
    stream->control = (struct gif_control){.transparent_index = NO_INDEX};
    if (!stream->global_colors) {
        GIF_FINDING(stream, GIF_TEXT_WITHOUT_COLORS, extension->offset,
                    "plain text takes its colours from a global table, and there is none");
    }
    if (expect_size(stream, extension, PLAIN_TEXT_SIZE)) {
        reader_skip(&extension->blocks, PLAIN_TEXT_SIZE);
        add_text(stream, extension, "gif.plain_text");
    }
}

static void read_comment(struct gif_stream *stream, struct extension *extension)
{
    add_text(stream, extension, "metadata.comments");
}

static void read_profile(struct gif_stream *stream, struct extension *extension)
{
    uint64_t capacity = reader_remaining(&extension->blocks);
    if (capacity > PROFILE_SIZE_LIMIT) {
        limit_exceeded(stream->context, extension->offset, "the colour profile has more than %s bytes",
                       GROUPED(PROFILE_SIZE_LIMIT));
        return;
    }
    uint8_t *profile = arena_resize(stream->context, NULL, capacity, 1);
    if (!profile) {
        return;
    }
    size_t size = join(&extension->blocks, profile, capacity);
    icc_check_copy(stream->context, span_of(profile, size), extension->offset);
    arena_free(stream->context, profile);
}

static void read_application(struct gif_stream *stream, struct extension *extension)
{
    struct reader *blocks = &extension->blocks;
    if (!expect_size(stream, extension, APPLICATION_SIZE)) {
        return;
    }
    struct span name = reader_take(blocks, APPLICATION_SIZE);
    property_add_distinct(stream->context, "gif.applications", name);
    if (span_equals(name, SPAN("NETSCAPE2.0")) || span_equals(name, SPAN("ANIMEXTS1.0"))) {
        struct span loop = gif_next_sub_block(blocks);
        if (loop.size == 3 && loop.data[0] == LOOP_SUB_BLOCK) {
            property_unsigned(stream->context, "gif.loop_count", load_le16(loop.data + 1));
        }
    } else if (span_equals(name, SPAN("ICCRGBG1012")) && !stream->has_profile) {
        stream->has_profile = true;
        read_profile(stream, extension);
    } else if (span_equals(name, SPAN("XMP DataXMP")) && !stream->has_xmp &&
               reader_remaining(blocks) > XMP_TRAILER_SIZE) {
        stream->has_xmp = true;
        xmp_check(stream->context, reader_child(blocks, reader_remaining(blocks) - XMP_TRAILER_SIZE));
    }
}

static const struct extension_kind {
    enum gif_label label;
    const char *name;
    void (*read)(struct gif_stream *stream, struct extension *extension);
} kinds[] = {
    {LABEL_CONTROL, "graphic control", read_control},
    {LABEL_APPLICATION, "application", read_application},
    {LABEL_COMMENT, "comment", read_comment},
    {LABEL_PLAIN_TEXT, "plain text", read_plain_text},
};

void gif_read_extension(struct gif_stream *stream, uint64_t offset)
{
    struct reader *file = stream->file;
    unsigned label = reader_u8(file);
    struct reader start = *file;
    gif_skip_sub_blocks(file);
    if (file->failed) {
        return;
    }
    for (const struct extension_kind *kind = kinds; kind < kinds + COUNT_OF(kinds); kind++) {
        if (kind->label == label) {
            OUTLINE(stream->context, offset, file->offset - offset, "%s extension", kind->name);
            if (stream->is_87a) {
                GIF_FINDING(stream, GIF_WRONG_VERSION, offset,
                            "the header says 87a, but there is a %s extension", kind->name);
            }
            kind->read(stream, &(struct extension){offset, kind->name,
                                                   reader_child(&start, file->offset - start.offset)});
            return;
        }
    }
    OUTLINE(stream->context, offset, file->offset - offset, "extension 0x%02X", label);
    GIF_FINDING(stream, GIF_UNKNOWN_EXTENSION, offset, "an extension has the label 0x%02X", label);
}
