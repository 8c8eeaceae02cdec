/* GIFMetadata, from a second walk over the file's blocks (GIF89a, 18 to 26). */
#include "parsers/formats/gif/stream.h"
#include "report/export/jhove/subject.h"

#define HEADER_SIZE 6
#define HAS_COLOR_TABLE 0x80
#define RGB_SIZE 3

enum extension_label {
    LABEL_PLAIN_TEXT = 0x01,
    LABEL_CONTROL = 0xF9,
    LABEL_COMMENT = 0xFE,
    LABEL_APPLICATION = 0xFF,
};

static const struct label sortings[] = {{0, "Not ordered"}, {1, "Ordered by decreasing importance"}, {0}};

static unsigned table_bits(unsigned flags)
{
    return (flags & 7) + 1;
}

static void add_color_table(struct jhove_tree *tree, struct reader *file, const char *name, unsigned flags)
{
    struct reader table = reader_child(file, flags & HAS_COLOR_TABLE ? RGB_SIZE << table_bits(flags) : 0);
    tree_open(tree, name, NODE_SHORT, ARITY_ARRAY);
    while (reader_remaining(&table)) {
        tree_value_printf(tree, "%u", reader_u8(&table));
    }
    tree_close(tree);
}

/* Returns its flags. */
static unsigned add_logical_screen(struct jhove_subject *subject, struct reader *file)
{
    static const struct label tables[] = {
        {0, "No global color table; background color index meaningless"},
        {1, "Global color table follows; background color index meaningful"},
        {0}};
    struct jhove_tree *tree = subject->tree;
    tree_open_array(tree, "LogicalScreenDescriptor");
    tree_number(tree, "LogicalScreenWidth", NODE_INTEGER, reader_u16(file));
    tree_number(tree, "LogicalScreenHeight", NODE_INTEGER, reader_u16(file));
    unsigned flags = reader_u8(file);
    tree_number(tree, "ColorResolution", NODE_INTEGER, table_bits(flags >> 4));
    tree_number(tree, "BackgroundColorIndex", NODE_INTEGER, reader_u8(file));
    tree_number(tree, "PixelAspectRatio", NODE_SHORT, reader_u8(file));
    add_labelled(subject, "GlobalColorTableFlag", flags >> 7, tables);
    add_labelled(subject, "GlobalColorTableSortFlag", flags >> 3 & 1, sortings);
    tree_number(tree, "GlobalColorTableSize", NODE_SHORT, flags & 7);
    tree_close(tree);
    add_color_table(tree, file, "GlobalColorTable", flags);
    return flags;
}

static void skip_sub_blocks(struct reader *file)
{
    while (gif_next_sub_block(file).size) {
    }
}

static void add_frame(struct jhove_subject *subject, struct reader *file, unsigned screen_flags)
{
    static const struct label orders[] = {{0, "Image is not interlaced"}, {1, "Image is interlaced"}, {0}};
    static const struct label tables[] = {
        {0, "No local color table; use global table if available"}, {1, "Local color table follows"}, {0}};
    struct jhove_tree *tree = subject->tree;
    tree_open_array(tree, "ImageDescriptor");
    tree_number(tree, "ImageLeftPosition", NODE_INTEGER, reader_u16(file));
    tree_number(tree, "ImageTopPosition", NODE_INTEGER, reader_u16(file));
    unsigned width = reader_u16(file);
    unsigned height = reader_u16(file);
    unsigned flags = reader_u8(file);
    add_labelled(subject, "InterlaceFlag", flags >> 6 & 1, orders);
    add_labelled(subject, "LocalColorTableFlag", flags >> 7, tables);
    add_labelled(subject, "LocalColorTableSortFlag", flags >> 5 & 1, sortings);
    tree_number(tree, "LocalColorTableSize", NODE_SHORT, flags & 7);
    struct facts facts = {0};
    add_image_facts(&facts, subject, "little-endian");
    add_fact(&facts, "image.compression", "LZW");
    add_fact(&facts, "image.color_space", "PaletteColor");
    add_number_fact(&facts, "image.width", width);
    add_number_fact(&facts, "image.height", height);
    add_number_fact(&facts, "image.bits_per_sample", table_bits(screen_flags >> 4));
    add_standard(tree, NODE_NISO, &facts);
    tree_close(tree);
    gif_skip_color_table(file, flags);
    reader_skip(file, 1); /* the size of LZW codes */
    skip_sub_blocks(file);
}

static void add_text(struct jhove_tree *tree, const char *name, struct reader blocks)
{
    struct buffer text = {0};
    for (struct span bytes; text.size <= TREE_SIZE_LIMIT && (bytes = gif_next_sub_block(&blocks)).size;) {
        buffer_append(&text, bytes);
    }
    add_file_text(tree, name, buffer_span(&text));
    buffer_free(&text);
}

static void add_control(struct jhove_subject *subject, struct reader head)
{
    static const struct label disposals[] = {{0, "No disposal specified"},
                                             {1, "Do not dispose"},
                                             {2, "Restore to background color"},
                                             {3, "Restore to previous"},
                                             {0}};
    static const struct label inputs[] = {{0, "User input not expected"}, {1, "User input expected"}, {0}};
    static const struct label transparencies[] = {
        {0, "Transparent index is not given"}, {1, "Transparent index given"}, {0}};
    unsigned flags = reader_u8(&head);
    tree_open_array(subject->tree, "GraphicControlExtension");
    add_labelled(subject, "DisposalMethod", flags >> 2 & 7, disposals);
    add_labelled(subject, "UserInputFlag", flags >> 1 & 1, inputs);
    add_labelled(subject, "TransparencyFlag", flags & 1, transparencies);
    tree_number(subject->tree, "DelayTime", NODE_INTEGER, reader_u16(&head));
    tree_number(subject->tree, "TransparentColorIndex", NODE_SHORT, reader_u8(&head));
    tree_close(subject->tree);
}

static void add_plain_text(struct jhove_tree *tree, struct reader head, struct reader blocks)
{
    static const char *const words[] = {"TextGridLeftPosition", "TextGridTopPosition", "TextGridWidth",
                                        "TextGridHeight"};
    static const char *const bytes[] = {"CharacterCellWidth", "CharacterCellHeight",
                                        "TextForegroundColorIndex", "TextBackgroundColorIndex"};
    tree_open_array(tree, "PlainTextExtension");
    for (size_t index = 0; index < COUNT_OF(words); index++) {
        tree_number(tree, words[index], NODE_INTEGER, reader_u16(&head));
    }
    for (size_t index = 0; index < COUNT_OF(bytes); index++) {
        tree_number(tree, bytes[index], NODE_SHORT, reader_u8(&head));
    }
    add_text(tree, "PlainTextData", blocks);
    tree_close(tree);
}

static void add_application(struct jhove_tree *tree, struct reader head)
{
    tree_open_array(tree, "ApplicationExtension");
    add_file_text(tree, "ApplicationIdentifier", reader_take(&head, strlen("NETSCAPE")));
    tree_open(tree, "ApplicationAuthenticationCode", NODE_SHORT, ARITY_ARRAY);
    while (reader_remaining(&head)) {
        tree_value_printf(tree, "%u", reader_u8(&head));
    }
    tree_close(tree);
    tree_close(tree);
}

/* Returns whether it draws anything. */
static bool add_extension(struct jhove_subject *subject, struct reader *file)
{
    unsigned label = reader_u8(file);
    struct reader blocks = *file;
    struct reader rest = *file;
    skip_sub_blocks(file);
    struct reader head = reader_child(&rest, reader_u8(&rest));
    if (file->failed) {
        return false;
    }
    if (label == LABEL_CONTROL) {
        add_control(subject, head);
    } else if (label == LABEL_PLAIN_TEXT) {
        add_plain_text(subject->tree, head, rest);
    } else if (label == LABEL_APPLICATION) {
        add_application(subject->tree, head);
    } else if (label == LABEL_COMMENT) {
        add_text(subject->tree, "CommentExtension", blocks);
    }
    return label == LABEL_PLAIN_TEXT;
}

void describe_gif(struct jhove_subject *subject)
{
    struct reader file = subject->file;
    file.little_endian = true;
    if (!subject_has(subject, "image.width") || !reader_skip(&file, HEADER_SIZE)) {
        return;
    }
    struct jhove_tree *tree = subject->tree;
    struct jhove_tree blocks = {0};
    subject->tree = &blocks; /* Their number comes before them. */
    unsigned screen_flags = add_logical_screen(subject, &file);
    uint64_t drawn = 0;
    for (unsigned introducer;
         (introducer = reader_u8(&file)) == INTRODUCER_IMAGE || introducer == INTRODUCER_EXTENSION;) {
        if (introducer == INTRODUCER_IMAGE) {
            add_frame(subject, &file, screen_flags);
        }
        drawn += introducer == INTRODUCER_IMAGE || add_extension(subject, &file);
    }
    subject->tree = tree;
    tree_number(tree, "GraphicRenderingBlocks", NODE_INTEGER, drawn);
    tree_open_list(tree, "Blocks");
    tree_graft(tree, &blocks);
    tree_close(tree);
}
