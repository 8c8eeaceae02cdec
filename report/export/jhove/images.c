/* PNGMetadata and JPEG2000Metadata. */
#include "report/export/jhove/subject.h"
#include "report/record/record_values.h"

static void add_keyword(struct jhove_tree *tree, struct span key, struct span value)
{
    tree_open_list(tree, "Keyword");
    tree_scalar(tree, "Key", NODE_STRING, key);
    tree_scalar(tree, "Value", NODE_STRING, value);
    tree_close(tree);
}

static void add_keywords(struct jhove_subject *subject)
{
    static const struct spelling keywords[] = {
        {"metadata.title", "Title"},
        {"metadata.author", "Author"},
        {"metadata.description", "Description"},
        {"metadata.copyright", "Copyright"},
        {"metadata.software", "Software"},
        {"metadata.created", "Creation Time"},
    };
    struct jhove_tree *tree = subject->tree;
    tree_open_list(tree, "Keywords");
    for (size_t index = 0; index < COUNT_OF(keywords); index++) {
        if (subject_has(subject, keywords[index].ours)) {
            add_keyword(tree, span_of_string(keywords[index].theirs),
                        span_of_string(subject_text(subject, keywords[index].ours)));
        }
    }
    struct buffer text = {0};
    struct value_cursor rest = value_items(description_value(&subject->properties, "metadata.comments"));
    for (struct stored_value item; value_next_item(&rest, &item); text.size = 0) {
        value_add_text(&text, item);
        add_keyword(tree, SPAN("Comment"), buffer_span(&text));
    }
    rest = value_items(description_value(&subject->properties, "png.text"));
    for (struct stored_value item; value_next_item(&rest, &item); text.size = 0) {
        value_add_text(&text, item);
        struct span pair = buffer_span(&text);
        size_t key_size = span_find(pair, SPAN("="));
        add_keyword(tree, span_first(pair, key_size), span_from(pair, key_size + 1));
    }
    buffer_free(&text);
    tree_close(tree);
}

void describe_png(struct jhove_subject *subject)
{
    static const struct label color_types[] = {{0, "Greyscale"},
                                               {2, "Truecolour"},
                                               {3, "Indexed-colour"},
                                               {4, "Greyscale with alpha"},
                                               {6, "Truecolour with alpha"},
                                               {0}};
    static const struct renaming rows[] = {
        {"Significant bits", "png.significant_bits", NODE_INTEGER},
        {"Time modified", "metadata.modified", NODE_DATE},
        {0},
    };
    if (!subject_has(subject, "image.width")) {
        return;
    }
    /* JHOVE gives a PNG's depth once, and not for each sample. */
    struct facts facts = {0};
    add_image_facts(&facts, subject, "big-endian");
    add_number_fact(&facts, "tiff.bits_per_sample", subject_number(subject, "image.bits_per_sample"));
    add_standard_of(subject->tree, NODE_NISO, &facts, record_properties(subject->record));
    add_labelled(subject, "ColorType", subject_number(subject, "png.color_type"), color_types);
    tree_string(subject->tree, "Compression", subject_text(subject, "image.compression"));
    tree_string(subject->tree, "Interlace",
                value_boolean(record_property(subject->record, "png.interlaced")) ? "Adam7" : "None");
    add_renamed(subject, rows);
    add_keywords(subject);
}

/* A brand has four characters, and ours have lost their trailing spaces. */
static void add_brands(struct jhove_subject *subject, const char *name, const char *property,
                       enum arity arity)
{
    struct value_cursor rest = value_items(description_value(&subject->properties, property));
    struct buffer brand = {0};
    tree_open(subject->tree, name, NODE_STRING, arity);
    for (struct stored_value item; value_next_item(&rest, &item);) {
        tree_value_printf(subject->tree, "%-4s", value_string(&brand, item));
    }
    tree_close(subject->tree);
    buffer_free(&brand);
}

static void add_image_and_tile_size(struct jhove_subject *subject)
{
    static const char *const rows[][2] = {
        {"XOSize", "jpeg2000.x_offset"},       {"YOSize", "jpeg2000.y_offset"},
        {"XTSize", "image.tile_width"},        {"YTSize", "image.tile_height"},
        {"XTOSize", "jpeg2000.tile_x_offset"}, {"YTOSize", "jpeg2000.tile_y_offset"},
        {"CSize", "image.samples_per_pixel"},
    };
    struct jhove_tree *tree = subject->tree;
    tree_open_list(tree, "ImageAndTileSize");
    tree_number(tree, "Capabilities", NODE_INTEGER, subject_number(subject, "jpeg2000.capabilities"));
    tree_number(tree, "XSize", NODE_INTEGER,
                subject_number(subject, "image.width") + subject_number(subject, "jpeg2000.x_offset"));
    tree_number(tree, "YSize", NODE_INTEGER,
                subject_number(subject, "image.height") + subject_number(subject, "jpeg2000.y_offset"));
    for (size_t index = 0; index < COUNT_OF(rows); index++) {
        tree_number(tree, rows[index][0], NODE_INTEGER, subject_number(subject, rows[index][1]));
    }
    tree_close(tree);
}

/* Adds the place of the property's value in a list of words, which is the code that the codestream has for
 * it. */
static void add_code(struct jhove_subject *subject, const char *name, const char *property, const char *words)
{
    struct span value = span_of_string(subject_text(subject, property));
    struct span word;
    for (unsigned code = 0; (word = next_word(&words)).size; code++) {
        if (span_equals(value, word)) {
            tree_number(subject->tree, name, NODE_INTEGER, code);
        }
    }
}

static void add_coding_style(struct jhove_subject *subject)
{
    static const char block_sizes[] = "4 8 16 32 64 128 256 512 1024";
    static const struct renaming layers[] = {{"NumberOfLayers", "jpeg2000.layers", NODE_INTEGER}, {0}};
    static const struct renaming levels[] = {{"NumberDecompositionLevels", "jpeg2000.levels", NODE_INTEGER},
                                             {0}};
    tree_open_list(subject->tree, "CodingStyleDefault");
    add_code(subject, "ProgressionOrder", "jpeg2000.progression", "LRCP RLCP RPCL PCRL CPRL");
    add_renamed(subject, layers);
    add_code(subject, "MultipleComponentTransformation", "jpeg2000.component_transform", "false true");
    add_renamed(subject, levels);
    add_code(subject, "CodeBlockWidth", "jpeg2000.code_block_width", block_sizes);
    add_code(subject, "CodeBlockHeight", "jpeg2000.code_block_height", block_sizes);
    add_code(subject, "Transformation", "image.lossless", "false true");
    tree_close(subject->tree);
}

static void add_color_specification(struct jhove_subject *subject)
{
    static const struct spelling methods[] = {{"enumerated", "Enumerated Colorspace"},
                                              {"restricted ICC", "Restricted ICC Profile"},
                                              {"any ICC", "Any ICC Method"},
                                              {0}};
    static const struct spelling spaces[] = {{"greyscale", "Greyscale"}, {0}};
    struct jhove_tree *tree = subject->tree;
    tree_open_list(tree, "ColorSpecs");
    tree_open_list(tree, "ColorSpec");
    tree_string(tree, "Method", subject_spelled(subject, "jpeg2000.color_method", methods));
    tree_string(tree, "EnumCS", subject_spelled(subject, "jpeg2000.enumerated_color_space", spaces));
    tree_close(tree);
    tree_close(tree);
}

void describe_jpeg2000(struct jhove_subject *subject)
{
    static const struct renaming version[] = {{"MinorVersion", "jpeg2000.minor_version", NODE_LONG}, {0}};
    static const struct renaming color[] = {
        {"ColorspaceUnknown", "jpeg2000.color_space_unknown", NODE_BOOLEAN}, {0}};
    static const struct renaming palette[] = {{"Entries", "jpeg2000.palette_entries", NODE_INTEGER},
                                              {"Components", "jpeg2000.palette_columns", NODE_INTEGER},
                                              {0}};
    struct jhove_tree *tree = subject->tree;
    add_brands(subject, "Brand", "jpeg2000.brand", ARITY_SCALAR);
    add_renamed(subject, version);
    add_brands(subject, "Compatibility", "jpeg2000.compatible_brands", ARITY_LIST);
    add_renamed(subject, color);
    add_color_specification(subject);
    if (subject_has(subject, "image.width")) {
        tree_open_list(tree, "Codestreams");
        tree_open_list(tree, "Codestream");
        add_image(subject, "big-endian", record_properties(subject->record));
        add_image_and_tile_size(subject);
        add_coding_style(subject);
        add_each_item(subject, "Comments", "Comment", "metadata.comments");
        tree_close(tree);
        tree_close(tree);
    }
    tree_open_array(tree, "Palette");
    add_renamed(subject, palette);
    tree_close(tree);
}
