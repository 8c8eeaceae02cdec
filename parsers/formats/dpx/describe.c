/* The properties, from the generic, film and television headers. */
#include "parsers/formats/dpx/header.h"

#include <stdio.h>

#define CREATION_TIME_FIELD 136
#define TIME_SIZE 24
#define ASPECT_RATIO_FIELD 1628
#define TIMECODE_FIELD 1920
#define INTERLACE_FIELD 1928
#define UNDEFINED_BYTE 0xFF

enum field_type {
    FIELD_TEXT,
    FIELD_COUNT,
    FIELD_REAL
};

struct plain_field {
    const char *property;
    enum field_type type;
    uint16_t offset;
    uint16_t size;
};

static const struct plain_field plain_fields[] = {
    {"dpx.file_name", FIELD_TEXT, 36, 100},
    {"metadata.software", FIELD_TEXT, 160, 100},
    {"metadata.title", FIELD_TEXT, 260, 200},
    {"metadata.copyright", FIELD_TEXT, 460, 200},
    {"dpx.source_name", FIELD_TEXT, 1432, 100},
    {"capture.model", FIELD_TEXT, 1556, 32},
    {"dpx.device_serial", FIELD_TEXT, 1588, 32},
    {"dpx.film.format", FIELD_TEXT, 1680, 32},
    {"dpx.film.frame_position", FIELD_COUNT, 1712, 4},
    {"dpx.film.sequence_length", FIELD_COUNT, 1716, 4},
    {"dpx.film.frame_rate", FIELD_REAL, 1724, 4},
    {"dpx.film.shutter_angle", FIELD_REAL, 1728, 4},
    {"dpx.film.frame_id", FIELD_TEXT, 1732, 32},
    {"dpx.film.slate", FIELD_TEXT, 1764, 100},
    {"dpx.television.frame_rate", FIELD_REAL, 1940, 4},
    {"dpx.television.gamma", FIELD_REAL, 1948, 4},
};

static const struct dpx_descriptor descriptors[] = {
    {0, 1, false, "user-defined", NULL, NULL},
    {1, 1, false, "R", NULL, NULL},
    {2, 1, false, "G", NULL, NULL},
    {3, 1, false, "B", NULL, NULL},
    {4, 1, true, "A", NULL, NULL},
    {6, 1, false, "Y", "BlackIsZero", NULL},
    {7, 1, false, "CbCr", "YCbCr", "4:2:2"},
    {8, 1, false, "Z", NULL, NULL},
    {9, 1, false, "composite", NULL, NULL},
    {50, 3, false, "RGB", "RGB", NULL},
    {51, 4, true, "RGBA", "RGB", NULL},
    {52, 4, true, "ABGR", "RGB", NULL},
    {100, 2, false, "CbYCrY", "YCbCr", "4:2:2"},
    {101, 3, true, "CbYACrYA", "YCbCr", "4:2:2"},
    {102, 3, false, "CbYCr", "YCbCr", "4:4:4"},
    {103, 4, true, "CbYCrA", "YCbCr", "4:4:4"},
    {150, 2, false, "user-defined 2", NULL, NULL},
    {151, 3, false, "user-defined 3", NULL, NULL},
    {152, 4, false, "user-defined 4", NULL, NULL},
    {153, 5, false, "user-defined 5", NULL, NULL},
    {154, 6, false, "user-defined 6", NULL, NULL},
    {155, 7, false, "user-defined 7", NULL, NULL},
    {156, 8, false, "user-defined 8", NULL, NULL},
};

const struct dpx_descriptor *dpx_find_descriptor(unsigned code)
{
    for (size_t index = 0; index < COUNT_OF(descriptors); index++) {
        if (descriptors[index].code == code) {
            return &descriptors[index];
        }
    }
    return NULL;
}

/* Transfer characteristics and colorimetric specifications share their codes. */
static void describe_characteristic(struct context *context, const char *property, unsigned code)
{
    static const char *const names[] = {"user-defined",
                                        "printing density",
                                        "linear",
                                        "logarithmic",
                                        "unspecified video",
                                        "SMPTE 274M",
                                        "ITU-R 709",
                                        "ITU-R 601 (625 lines)",
                                        "ITU-R 601 (525 lines)",
                                        "NTSC",
                                        "PAL",
                                        "linear depth",
                                        "homogeneous depth",
                                        "ADX"};
    if (code < COUNT_OF(names)) {
        property_string(context, property, names[code]);
    } else if (code != UNDEFINED_BYTE) {
        property_printf(context, property, "%u", code);
    }
}

static void describe_elements(const struct dpx *dpx)
{
    struct context *context = dpx->context;
    unsigned samples = 0;
    unsigned depth = 0;
    bool has_alpha = false;
    const char *color_space = NULL;
    for (const struct dpx_element *element = dpx->elements; element < dpx->elements + dpx->element_count;
         element++) {
        const struct dpx_descriptor *descriptor = element->descriptor;
        depth = element->depth > depth ? element->depth : depth;
        property_add_text(context, "dpx.descriptors",
                          span_of_string(descriptor ? descriptor->name : GROUPED(element->descriptor_code)));
        if (!descriptor) {
            continue;
        }
        /* The two chroma samples of 4:2:2 take the room of one. */
        bool is_subsampled = descriptor->subsampling && strcmp(descriptor->subsampling, "4:2:2") == 0;
        samples += descriptor->samples + (is_subsampled ? 1U : 0U);
        has_alpha |= descriptor->has_alpha;
        if (descriptor->color_space && (!color_space || descriptor->subsampling)) {
            color_space = descriptor->color_space;
        } else if (!color_space && dpx->element_count >= 3 && strcmp(descriptor->name, "R") == 0) {
            color_space = "RGB";
        }
        property_string(context, "image.chroma_subsampling", descriptor->subsampling);
    }
    if (samples) {
        property_unsigned(context, "image.samples_per_pixel", samples);
    }
    property_unsigned(context, "image.bits_per_sample", depth);
    property_string(context, "image.color_space", color_space);
    property_boolean(context, "image.alpha", has_alpha);
    property_unsigned(context, "dpx.elements", dpx->element_count);
}

static void describe_first_element(struct context *context, const struct dpx_element *element)
{
    static const char *const packings[] = {"packed", "filled A", "filled B"};
    const char *integers = element->is_signed ? "signed" : "unsigned";
    property_string(context, "image.sample_format", element->depth >= 32 ? "float" : integers);
    property_string(context, "image.compression", element->has_runs ? "RLE" : "none");
    property_boolean(context, "image.lossless", true);
    if (element->packing < COUNT_OF(packings)) {
        property_string(context, "dpx.packing", packings[element->packing]);
    }
    describe_characteristic(context, "dpx.transfer", element->transfer);
    describe_characteristic(context, "dpx.colorimetric", element->colorimetric);
    if (element->line_padding) {
        property_unsigned(context, "dpx.line_padding", element->line_padding);
    }
    if (element->image_padding) {
        property_unsigned(context, "dpx.image_padding", element->image_padding);
    }
}

/* Writers fill unused text with zeros, spaces or set bits. */
static struct span read_text(struct reader *headers, size_t size)
{
    struct span text = reader_take(headers, size);
    size_t length = 0;
    while (length < text.size && text.data[length] && text.data[length] != UNDEFINED_BYTE) {
        length++;
    }
    while (length && text.data[length - 1] == ' ') {
        length--;
    }
    return span_first(text, length);
}

static void describe_field(struct context *context, struct reader headers, const struct plain_field *field)
{
    reader_seek(&headers, field->offset);
    if (field->type == FIELD_TEXT) {
        property_text(context, field->property, read_text(&headers, field->size));
        return;
    }
    uint32_t bits = reader_u32(&headers);
    float real = 0;
    memcpy(&real, &bits, sizeof real);
    if (field->type == FIELD_REAL && real > 0) {
        property_real(context, field->property, real);
    } else if (field->type == FIELD_COUNT && bits && bits != DPX_UNDEFINED) {
        property_unsigned(context, field->property, bits);
    }
}

/* The form is YYYY:MM:DD:hh:mm:ss, and a time zone whose spelling varies. */
static void describe_time(struct context *context, struct reader headers)
{
    static const char form[] = "0000:00:00:00:00:00";
    reader_seek(&headers, CREATION_TIME_FIELD);
    struct span text = read_text(&headers, TIME_SIZE);
    bool has_form = text.size >= strlen(form);
    for (size_t index = 0; has_form && form[index]; index++) {
        has_form = (form[index] == '0') == (text.data[index] >= '0' && text.data[index] <= '9');
    }
    if (has_form) {
        const uint8_t *time = text.data;
        property_printf(context, "metadata.created", "%.4s-%.2s-%.2sT%.2s:%.2s:%.2s", time, time + 5,
                        time + 8, time + 11, time + 14, time + 17);
    } else {
        property_text(context, "metadata.created", text);
    }
}

static void describe_aspect_ratio(struct context *context, struct reader headers)
{
    reader_seek(&headers, ASPECT_RATIO_FIELD);
    uint32_t across = reader_u32(&headers);
    uint32_t down = reader_u32(&headers);
    if (across && down && across != DPX_UNDEFINED && down != DPX_UNDEFINED) {
        property_real(context, "dpx.pixel_aspect_ratio", (double)across / down);
    }
}

/* The offset in perforations is stored third, but is printed last. */
static void describe_edge_code(struct context *context, struct reader headers)
{
    static const uint8_t parts[][2] = {{0, 2}, {2, 2}, {6, 6}, {12, 4}, {4, 2}};
    char code[32];
    size_t length = 0;
    for (size_t index = 0; index < COUNT_OF(parts); index++) {
        reader_seek(&headers, DPX_GENERIC_SIZE + parts[index][0]);
        struct span part = read_text(&headers, parts[index][1]);
        if (part.size) {
            length +=
                (size_t)snprintf(code + length, sizeof code - length, "%.*s ", (int)part.size, part.data);
        }
    }
    property_text(context, "dpx.film.edge_code", span_of(code, length));
}

/* The time code's digits are binary-coded, with flags in the bits that the tens do not need. */
static void describe_television(struct context *context, struct reader headers)
{
    reader_seek(&headers, TIMECODE_FIELD);
    uint32_t code = reader_u32(&headers);
    reader_seek(&headers, INTERLACE_FIELD);
    unsigned interlace = reader_u8(&headers);
    if (headers.failed) {
        return;
    }
    if (code != DPX_UNDEFINED) {
        property_printf(context, "dpx.television.timecode", "%02X:%02X:%02X:%02X", code >> 24 & 0x3F,
                        code >> 16 & 0x7F, code >> 8 & 0x7F, code & 0x3F);
    }
    if (interlace <= 1) {
        property_boolean(context, "dpx.television.interlaced", interlace);
    }
}

void dpx_describe(const struct dpx *dpx)
{
    static const uint8_t tiff_orientations[] = {1, 2, 4, 3, 5, 6, 8, 7};
    struct context *context = dpx->context;
    property_string(context, "byte_order", dpx->file.little_endian ? "little-endian" : "big-endian");
    property_unsigned(context, "image.width", dpx->width);
    property_unsigned(context, "image.height", dpx->height);
    if (dpx->orientation < COUNT_OF(tiff_orientations)) {
        property_unsigned(context, "image.orientation", tiff_orientations[dpx->orientation]);
    }
    describe_elements(dpx);
    describe_first_element(context, &dpx->elements[0]);

    /* The industry headers are there if the image leaves room for them; writers often give their size as 0.
     */
    uint64_t start = min_u64(dpx_data_start(dpx), reader_size(&dpx->file));
    uint64_t size = DPX_GENERIC_SIZE;
    if (start >= DPX_GENERIC_SIZE + DPX_INDUSTRY_SIZE && (dpx->industry_size || !dpx->user_size)) {
        OUTLINE(context, size, DPX_INDUSTRY_SIZE, "film and television information");
        size += DPX_INDUSTRY_SIZE;
    }
    if (dpx->user_size && size + dpx->user_size <= start) {
        OUTLINE(context, size, dpx->user_size, "user-defined data");
        property_unsigned(context, "dpx.user_data_size", dpx->user_size);
    }
    struct reader headers = reader_slice(&dpx->file, 0, size);
    for (size_t index = 0; index < COUNT_OF(plain_fields); index++) {
        describe_field(context, headers, &plain_fields[index]);
    }
    describe_time(context, headers);
    describe_aspect_ratio(context, headers);
    describe_edge_code(context, headers);
    describe_television(context, headers);
}
