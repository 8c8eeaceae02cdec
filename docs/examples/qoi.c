/* A module for the Quite OK Image format, which "Writing a module" goes through.
 *
 *     cc -shared -fPIC $(pkg-config --cflags assay) qoi.c -o qoi.so
 *     assay check --module qoi.so picture.qoi
 */
#include <assay.h>
#include <inttypes.h>
#include <string.h>

#define HEADER_SIZE 14
#define END_MARKER_SIZE 8

/* The first byte of a chunk. */
#define OP_LUMA 0x80
#define OP_RUN 0xC0
#define OP_RGB 0xFE
#define OP_RGBA 0xFF

enum rule {
    TRUNCATED,
    BAD_HEADER,
    BAD_CHUNKS,
    TRAILING_DATA
};

#define SPECIFICATION "The Quite OK Image Format, version 1.0"
#define RESTORE "Restore the file from another copy, or have it delivered again."

static const struct assay_rule rules[] = {
    [TRUNCATED] = {"qoi.truncated", ASSAY_EFFECT_MALFORMED, "The file ends before its end marker does.",
                   SPECIFICATION, RESTORE, NULL},
    [BAD_HEADER] = {"qoi.bad-header", ASSAY_EFFECT_MALFORMED,
                    "A header's field has a value that it cannot have.", SPECIFICATION, RESTORE, NULL},
    [BAD_CHUNKS] = {"qoi.bad-chunks", ASSAY_EFFECT_MALFORMED, "The chunks do not end with the last pixel.",
                    SPECIFICATION, RESTORE, NULL},
    [TRAILING_DATA] = {"qoi.trailing-data", ASSAY_EFFECT_WARNING, "Data follows the end marker.", NULL,
                       "Readers ignore it. Check that the picture is whole.", NULL},
};

struct settings {
    int checks_size;
};

static const char *open_module(const char *parameter, void **state)
{
    static struct settings usual = {1};
    static struct settings any_size = {0};
    *state = parameter ? &any_size : &usual;
    return !parameter || strcmp(parameter, "any-size") == 0 ? NULL : "the only one is any-size";
}

/* A text may start with "qoif" too, but has no zero byte where the width starts. */
static enum assay_bid probe(const void *state, const uint8_t *head, size_t head_size, uint64_t file_size,
                            const char *extension)
{
    (void)state, (void)file_size, (void)extension;
    int fits = head_size >= 5 && memcmp(head, "qoif\0", 5) == 0;
    return fits ? ASSAY_BID_CERTAIN : ASSAY_BID_NONE;
}

/* Returns the number of pixels, or 0 if there is no reason to go on. */
static uint64_t read_header(const struct assay_services *assay, struct assay_context *context,
                            const struct assay_reader *file)
{
    struct assay_reader header = assay->slice(file, 0, HEADER_SIZE);
    if (assay->failed(&header)) {
        assay->finding(context, TRUNCATED, 0, "the file ends inside its header");
        return 0;
    }
    assay->outline(context, 0, HEADER_SIZE, "header");
    const uint8_t *signature = assay->take(&header, 4);
    int has_signature = signature && memcmp(signature, "qoif", 4) == 0;
    uint64_t width = assay->number(&header, 4, ASSAY_BIG_ENDIAN);
    uint64_t height = assay->number(&header, 4, ASSAY_BIG_ENDIAN);
    uint64_t channels = assay->number(&header, 1, ASSAY_BIG_ENDIAN);
    uint64_t color_space = assay->number(&header, 1, ASSAY_BIG_ENDIAN);
    if (!has_signature || !width || !height || (channels != 3 && channels != 4) || color_space > 1) {
        assay->finding(context, BAD_HEADER, 0, "the header is not that of a picture of 3 or 4 channels");
        return 0;
    }
    assay->property_integer(context, "image.width", (int64_t)width);
    assay->property_integer(context, "image.height", (int64_t)height);
    assay->property_integer(context, "image.samples_per_pixel", (int64_t)channels);
    assay->property_boolean(context, "qoi.linear", color_space == 1);
    return width * height;
}

static uint64_t payload_size(uint64_t tag)
{
    if (tag >= OP_RGB) {
        return tag == OP_RGBA ? 4 : 3;
    }
    return tag >= OP_LUMA && tag < OP_RUN ? 1 : 0;
}

static void validate(const void *state, const struct assay_services *assay, struct assay_context *context,
                     struct assay_reader *file)
{
    const struct settings *settings = state;
    uint64_t expected = read_header(assay, context, file);
    if (!expected) {
        return;
    }
    assay->skip(file, HEADER_SIZE);
    uint64_t pixels = 0;
    while (pixels < expected && !assay->failed(file)) {
        uint64_t tag = assay->number(file, 1, ASSAY_BIG_ENDIAN);
        assay->skip(file, payload_size(tag));
        pixels += tag >= OP_RUN && tag < OP_RGB ? tag - OP_RUN + 1 : 1;
    }
    uint64_t end = assay->offset(file);
    uint64_t marker = assay->number(file, END_MARKER_SIZE, ASSAY_BIG_ENDIAN);
    if (assay->failed(file)) {
        assay->finding(context, TRUNCATED, end, "the file ends with no end marker");
    } else if (pixels != expected || marker != 1) {
        assay->finding(context, BAD_CHUNKS, end, "no end marker follows pixel %" PRIu64, expected);
    } else if (settings->checks_size && assay->remaining(file)) {
        assay->finding(context, TRAILING_DATA, assay->offset(file), "%" PRIu64 " bytes follow the end marker",
                       assay->remaining(file));
    }
}

const struct assay_module assay_module_descriptor = {
    .interface_version = ASSAY_MODULE_INTERFACE,
    .name = "qoi",
    .version = "1",
    .format = "QOI",
    .mime_types = "image/qoi",
    .summary = "The header, and that the chunks come to exactly the picture's pixels.",
    .extensions = "qoi",
    .implied_by = "qoi",
    .signatures = "qoif at byte 0",
    .specifications = SPECIFICATION,
    .properties = "qoi.linear",
    .rules = rules,
    .rule_count = sizeof rules / sizeof rules[0],
    .open = open_module,
    .probe = probe,
    .validate = validate,
};
