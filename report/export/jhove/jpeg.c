/* JPEGMetadata, from a second walk over the file's segments. */
#include "parsers/formats/jpeg/entropy.h"
#include "parsers/formats/jpeg/markers.h"
#include "report/export/jhove/subject.h"
#include "report/record/record_values.h"

#include <stdlib.h>

#define LENGTH_SIZE 2
#define SEGMENT_LIMIT 100000
#define COEFFICIENTS 64
#define EXIF_SIGNATURE_SIZE 6

struct listed_segment {
    uint8_t marker;
    struct reader body;
};

struct picture {
    struct jhove_subject *subject;
    struct jhove_tree *tree;
    const struct listed_segment *segments;
    size_t count;
};

/* A field of a segment. A table ends with a zeroed row. */
struct field {
    const char *name;
    enum node_type type;
    size_t size;
};

/* Stops at the end of the picture, or at damage. Coded data is passed over as anything between segments is.
 * Returns false if there are too many. */
static bool list_segments(struct reader file, struct buffer *segments)
{
    if (!reader_accept(&file, SPAN("\xFF\xD8"))) {
        return true;
    }
    while (segments->size < SEGMENT_LIMIT * sizeof(struct listed_segment)) {
        jpeg_skip_to_marker(&file, MARKER_SOF0);
        reader_skip_run(&file, MARKER_PREFIX);
        uint8_t marker = reader_u8(&file);
        if (file.failed || marker == MARKER_EOI) {
            return true;
        }
        if (marker >= MARKER_SOF0 && marker != MARKER_SOI && !jpeg_is_restart(marker)) {
            uint64_t length = reader_u16(&file);
            struct listed_segment segment = {marker, reader_child(&file, length - LENGTH_SIZE)};
            buffer_append(segments, span_of(&segment, file.failed ? 0 : sizeof segment));
        }
    }
    return false;
}

/* Gives the bodies of the segments with that marker in turn. `*index` starts as 0. */
static bool next_segment(const struct picture *picture, size_t *index, uint8_t marker, struct reader *body)
{
    for (; *index < picture->count; ++*index) {
        if (picture->segments[*index].marker == marker) {
            *body = picture->segments[(*index)++].body;
            return true;
        }
    }
    return false;
}

static bool find_segment(const struct picture *picture, uint8_t marker, struct span signature,
                         struct reader *body)
{
    for (size_t index = 0; next_segment(picture, &index, marker, body);) {
        if (reader_accept(body, signature)) {
            return true;
        }
    }
    return false;
}

static void add_fields(struct jhove_tree *tree, struct reader *body, const struct field *fields)
{
    for (; fields->name && reader_remaining(body) >= fields->size; fields++) {
        tree_number(tree, fields->name, fields->type, reader_unsigned(body, fields->size));
    }
}

static void add_each(const struct picture *picture, uint8_t marker, const char *list, const char *item,
                     const struct field *fields)
{
    tree_open_list(picture->tree, list);
    struct reader body;
    for (size_t index = 0; next_segment(picture, &index, marker, &body);) {
        tree_open_array(picture->tree, item);
        add_fields(picture->tree, &body, fields);
        tree_close(picture->tree);
    }
    tree_close(picture->tree);
}

/* T.81, table B.1. */
static void add_compression_type(const struct picture *picture)
{
    static const char *const processes[] = {
        "Baseline DCT",
        "Extended sequential DCT",
        "Progressive DCT",
        "Lossless (sequential)",
        NULL,
        "Differential sequential DCT",
        "Differential progressive DCT",
        "Differential lossless (sequential)",
    };
    for (size_t index = 0; index < picture->count; index++) {
        unsigned marker = picture->segments[index].marker;
        if (jpeg_is_frame_marker(marker)) {
            tree_open(picture->tree, "CompressionType", NODE_STRING, ARITY_SCALAR);
            if (marker > MARKER_SOF15) {
                tree_value(picture->tree, SPAN("JPEG-LS"));
            } else {
                tree_value_printf(picture->tree, "%s coding, %s",
                                  marker > MARKER_JPG ? "Arithmetic" : "Huffman",
                                  processes[marker % COUNT_OF(processes)]);
            }
            tree_close(picture->tree);
            return;
        }
    }
}

static void add_tiling(const struct picture *picture)
{
    static const struct label types[] = {{0, "Simple"}, {1, "Pyramidal"}, {2, "Composite"}, {0}};
    static const struct field grid[] = {{"VerticalScale", NODE_INTEGER, 2},
                                        {"HorizontalScale", NODE_INTEGER, 2},
                                        {"RefGridHeight", NODE_LONG, 4},
                                        {"RefGridWidth", NODE_LONG, 4},
                                        {0}};
    static const struct field tile[] = {{"VerticalScale", NODE_LONG, 4},
                                        {"HorizontalScale", NODE_LONG, 4},
                                        {"VerticalOffset", NODE_LONG, 4},
                                        {"HorizontalOffset", NODE_LONG, 4},
                                        {0}};
    struct reader body;
    if (find_segment(picture, MARKER_DTI, SPAN(""), &body) && reader_remaining(&body)) {
        tree_open_array(picture->tree, "Tiling");
        add_labelled(picture->subject, "TilingType", reader_u8(&body), types);
        add_fields(picture->tree, &body, grid);
        add_each(picture, MARKER_DTT, "Tiles", "Tile", tile);
        tree_close(picture->tree);
    }
}

/* Each table of these two kinds starts with a class or a precision, and its destination (B.2.4.1, B.2.4.3).
 */
static void add_tables(const struct picture *picture, uint8_t marker)
{
    static const struct label precisions[] = {{0, "8-bit"}, {1, "16-bit"}, {0}};
    static const struct label classes[] = {{0, "DC table or lossless table"}, {1, "AC table"}, {0}};
    bool is_quantization = marker == MARKER_DQT;
    tree_open_list(picture->tree, is_quantization ? "QuantizationTables" : "ArithmeticConditioning");
    struct reader body;
    for (size_t index = 0; next_segment(picture, &index, marker, &body);) {
        while (reader_remaining(&body) && !picture->tree->is_cut) {
            unsigned head = reader_u8(&body);
            tree_open_array(picture->tree, is_quantization ? "QuantizationTable" : "ArithmeticConditioning");
            add_labelled(picture->subject, is_quantization ? "Precision" : "TableClass", head >> 4,
                         is_quantization ? precisions : classes);
            tree_number(picture->tree, "DestinationIdentifier", NODE_INTEGER, head & 0xF);
            tree_close(picture->tree);
            unsigned coefficient_size = head >> 4 ? 2 : 1;
            reader_skip(&body, is_quantization ? COEFFICIENTS * coefficient_size : 1);
        }
    }
    tree_close(picture->tree);
}

static void add_embedded_metadata(const struct picture *picture)
{
    struct reader body;
    if (find_segment(picture, MARKER_APP1, SPAN("Exif\0"), &body) &&
        reader_seek(&body, EXIF_SIGNATURE_SIZE)) {
        tree_open_list(picture->tree, "Exif");
        add_exif_directories(picture->subject, reader_child(&body, reader_remaining(&body)));
        tree_close(picture->tree);
    }
    if (find_segment(picture, MARKER_APP1, SPAN("http://ns.adobe.com/xap/1.0/\0"), &body)) {
        add_xmp(picture->tree, body);
    }
}

static void add_main_image(const struct picture *picture)
{
    static const struct renaming aspect[] = {{"PixelAspectRatioX", "image.x_resolution", NODE_INTEGER},
                                             {"PixelAspectRatioY", "image.y_resolution", NODE_INTEGER},
                                             {0}};
    static const struct renaming counts[] = {{"RestartInterval", "jpeg.restart_interval", NODE_INTEGER},
                                             {"Scans", "jpeg.scans", NODE_INTEGER},
                                             {0}};
    static const struct field refinement[] = {{"VerticalOffset", NODE_INTEGER, 2},
                                              {"HorizontalOffset", NODE_INTEGER, 2},
                                              {"VerticalSize", NODE_INTEGER, 2},
                                              {"HorizontalSize", NODE_INTEGER, 2},
                                              {0}};
    struct jhove_subject *subject = picture->subject;
    tree_open_list(picture->tree, "Image");
    if (subject_has(subject, "image.width")) {
        struct facts facts = {0};
        add_image_facts(&facts, subject, "big-endian");
        if (subject_has(subject, "exif.version") && !subject_has(subject, "image.orientation")) {
            add_fact(&facts, "image.orientation", "1"); /* Exif's default */
        }
        add_standard_of(picture->tree, NODE_NISO, &facts, record_properties(subject->record));
    }
    if (strcmp(subject_text(subject, "image.resolution_unit"), "none") == 0) {
        tree_open_list(picture->tree, "PixelAspectRatio");
        for (const struct renaming *side = aspect; side->name; side++) {
            tree_number(picture->tree, side->name, side->type, subject_number(subject, side->property));
        }
        tree_close(picture->tree);
    }
    add_tiling(picture);
    add_renamed(subject, counts);
    add_tables(picture, MARKER_DQT);
    add_tables(picture, MARKER_DAC);
    add_each(picture, MARKER_SRS, "SelectivelyRefinedScans", "SelectivelyRefinedScan", refinement);
    add_embedded_metadata(picture);
    tree_close(picture->tree);
}

/* The record has each as "16x12 RGB", or as "JPEG". */
static void add_thumbnail(struct jhove_subject *subject, const char *text)
{
    char *rest = NULL;
    unsigned long width = strtoul(text, &rest, 10);
    unsigned long height = *rest == 'x' ? strtoul(rest + 1, &rest, 10) : 0;
    struct facts facts = {0};
    add_image_facts(&facts, subject, "big-endian");
    add_fact(&facts, "image.compression", width ? "none" : "JPEG");
    if (width) {
        add_fact(&facts, "image.color_space", rest + strspn(rest, " "));
        add_number_fact(&facts, "image.width", width);
        add_number_fact(&facts, "image.height", height);
    }
    tree_open_list(subject->tree, "ThumbImage");
    add_standard(subject->tree, NODE_NISO, &facts);
    tree_close(subject->tree);
}

static void add_images(const struct picture *picture)
{
    struct jhove_subject *subject = picture->subject;
    struct value_cursor thumbnails = value_items(description_value(&subject->properties, "jpeg.thumbnails"));
    size_t count = 1;
    struct value_cursor rest = thumbnails;
    for (struct stored_value item; value_next_item(&rest, &item);) {
        count++;
    }
    tree_open_list(picture->tree, "Images");
    tree_number(picture->tree, "Number", NODE_INTEGER, count);
    add_main_image(picture);
    struct buffer text = {0};
    for (struct stored_value item; value_next_item(&thumbnails, &item); text.size = 0) {
        value_add_text(&text, item);
        add_thumbnail(subject, buffer_string(&text));
    }
    buffer_free(&text);
    tree_close(picture->tree);
}

static void add_marker_names(const struct picture *picture, const char *name, const char *prefix,
                             unsigned first, unsigned last)
{
    tree_open(picture->tree, name, NODE_STRING, ARITY_LIST);
    for (size_t index = 0; index < picture->count; index++) {
        unsigned marker = picture->segments[index].marker;
        if (marker >= first && marker <= last) {
            tree_value_printf(picture->tree, "%s%u", prefix, marker - first);
        }
    }
    tree_close(picture->tree);
}

static void add_comments(const struct picture *picture)
{
    tree_open(picture->tree, "Comments", NODE_STRING, ARITY_LIST);
    struct reader body;
    for (size_t index = 0; next_segment(picture, &index, MARKER_COM, &body);) {
        tree_file_text(picture->tree, reader_peek(&body, reader_size(&body)));
    }
    tree_close(picture->tree);
}

static void add_expansions(const struct picture *picture)
{
    tree_open_list(picture->tree, "ExpansionSegments");
    struct reader body;
    for (size_t index = 0; next_segment(picture, &index, MARKER_EXP, &body);) {
        unsigned directions = reader_u8(&body);
        tree_open_array(picture->tree, "Expansion");
        tree_scalar(picture->tree, "Horizontal", NODE_BOOLEAN,
                    directions >> 4 ? SPAN("true") : SPAN("false"));
        tree_scalar(picture->tree, "Vertical", NODE_BOOLEAN, directions & 0xF ? SPAN("true") : SPAN("false"));
        tree_close(picture->tree);
    }
    tree_close(picture->tree);
}

void describe_jpeg(struct jhove_subject *subject)
{
    struct buffer segments = {0};
    bool has_all = list_segments(subject->file, &segments);
    struct picture picture = {subject, subject->tree, (const struct listed_segment *)segments.data,
                              segments.size / sizeof(struct listed_segment)};
    if (picture.count || subject_has(subject, "image.width")) {
        add_compression_type(&picture);
        add_images(&picture);
        add_comments(&picture);
        add_marker_names(&picture, "Extensions", "JPG", MARKER_VER, MARKER_COM - 1);
        add_marker_names(&picture, "ApplicationSegments", "APP", MARKER_APP0, MARKER_APP15);
        add_expansions(&picture);
    }
    subject->tree->is_cut |= !has_all;
    buffer_free(&segments);
}
