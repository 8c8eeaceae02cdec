/* A module for Windows bitmaps, which "Writing a module" goes through.
 *
 *     cc -shared -fPIC $(pkg-config --cflags assay) bmp.c -o bmp.so
 *     assay check --module bmp.so picture.bmp
 */
#include <assay.h>
#include <inttypes.h>
#include <string.h>

#define FILE_HEADER_SIZE 14
#define CORE_HEADER_SIZE 12
#define INFO_HEADER_SIZE 40
#define V4_HEADER_SIZE 108
#define V5_HEADER_SIZE 124
#define PROFILE_EMBEDDED 0x4D424544 /* "MBED" */
#define COUNT_OF(array) (sizeof(array) / sizeof(array)[0])

enum rule {
    TRUNCATED,
    BAD_HEADER,
    BAD_OFFSET,
    BAD_RUNS,
    WRONG_SIZE,
    UNKNOWN_KIND
};

#define RESTORE "Restore the file from another copy, or have it delivered again."

static const struct assay_rule rules[] = {
    [TRUNCATED] = {"bmp.truncated", ASSAY_EFFECT_MALFORMED, "The file ends before a part that it declares.",
                   "Windows GDI, Bitmap Storage", RESTORE, NULL},
    [BAD_HEADER] = {"bmp.bad-header", ASSAY_EFFECT_MALFORMED,
                    "A header's field has a value that it cannot have.",
                    "Windows GDI, BITMAPFILEHEADER and BITMAPINFOHEADER", RESTORE, NULL},
    [BAD_OFFSET] = {"bmp.bad-offset", ASSAY_EFFECT_MALFORMED,
                    "The pixels start inside the headers or the palette.",
                    "Windows GDI, BITMAPFILEHEADER, bfOffBits", RESTORE, NULL},
    [BAD_RUNS] = {"bmp.bad-runs", ASSAY_EFFECT_MALFORMED, "Run-length data has no end, or too many rows.",
                  "Windows GDI, Bitmap Compression", RESTORE, NULL},
    [WRONG_SIZE] = {"bmp.wrong-size", ASSAY_EFFECT_WARNING,
                    "The header gives another size than the file has.", NULL,
                    "Readers ignore the field. Check that the picture is whole.", NULL},
    [UNKNOWN_KIND] = {"bmp.unknown-kind", ASSAY_EFFECT_UNDETERMINED,
                      "The header or the compression is not one that this module knows.", NULL,
                      "Check that the picture opens.", NULL},
};

enum compression {
    RGB,
    RLE8,
    RLE4,
    BIT_FIELDS
};

/* `depths` has a bit for each number of bits that a pixel may have. */
#define DEPTH(bits) (UINT64_C(1) << (bits))
static const struct {
    const char *name;
    uint64_t depths;
} compressions[] = {
    [RGB] = {"none", DEPTH(1) | DEPTH(2) | DEPTH(4) | DEPTH(8) | DEPTH(16) | DEPTH(24) | DEPTH(32)},
    [RLE8] = {"RLE8", DEPTH(8)},
    [RLE4] = {"RLE4", DEPTH(4)},
    [BIT_FIELDS] = {"none", DEPTH(16) | DEPTH(32)},
};

static const struct {
    uint64_t size;
    const char *version;
} headers[] = {{CORE_HEADER_SIZE, "2.0"}, {INFO_HEADER_SIZE, "3.0"}, {52, "3.0"}, {56, "3.0"},
               {V4_HEADER_SIZE, "4.0"},   {V5_HEADER_SIZE, "5.0"}};

struct settings {
    int checks_size;
};

struct bitmap {
    const struct assay_services *assay;
    struct assay_context *context;
    struct assay_reader file; /* stays at its start, to take slices of */
    uint64_t declared_size;
    uint64_t pixels_offset;
    uint64_t header_size;
    int64_t width;
    int64_t height; /* negative if the top row comes first */
    uint64_t planes;
    uint64_t depth;
    uint64_t compression;
    uint64_t pixels_size;
    uint64_t colours;
};

static const char *version_of(uint64_t header_size)
{
    for (size_t index = 0; index < COUNT_OF(headers); index++) {
        if (headers[index].size == header_size) {
            return headers[index].version;
        }
    }
    return NULL;
}

static const char *open_module(const char *parameter, void **state)
{
    static struct settings usual = {1};
    static struct settings any_size = {0};
    *state = parameter ? &any_size : &usual;
    return !parameter || strcmp(parameter, "any-size") == 0 ? NULL : "the only one is any-size";
}

/* "BM" alone starts many a text, so the size of the second header must fit as well. */
static enum assay_bid probe(const void *state, const uint8_t *head, size_t head_size, uint64_t file_size,
                            const char *extension)
{
    (void)state, (void)file_size, (void)extension;
    int fits = head_size >= FILE_HEADER_SIZE + 4 && memcmp(head, "BM", 2) == 0 &&
               head[FILE_HEADER_SIZE] >= CORE_HEADER_SIZE &&
               memcmp(head + FILE_HEADER_SIZE + 1, "\0\0\0", 3) == 0;
    return fits ? ASSAY_BID_CERTAIN : ASSAY_BID_NONE;
}

static uint64_t field(const struct bitmap *bitmap, struct assay_reader *reader, size_t width)
{
    return bitmap->assay->number(reader, width, ASSAY_LITTLE_ENDIAN);
}

/* A reader of one part of the file. If the file does not hold it, that is reported and the reader is failed.
 */
static struct assay_reader part(const struct bitmap *bitmap, uint64_t offset, uint64_t size, const char *name)
{
    const struct assay_services *assay = bitmap->assay;
    struct assay_reader reader = assay->slice(&bitmap->file, offset, size);
    uint64_t end = assay->remaining(&bitmap->file);
    if (assay->failed(&reader)) {
        assay->finding(bitmap->context, TRUNCATED, end,
                       "%s: %" PRIu64 " bytes at byte %" PRIu64 " do not fit in a file of %" PRIu64, name,
                       size, offset, end);
    } else if (size) {
        assay->outline(bitmap->context, offset, size, name);
    }
    return reader;
}

/* This and the next two return whether there is reason to go on. */
static int read_file_header(struct bitmap *bitmap)
{
    const struct assay_services *assay = bitmap->assay;
    struct assay_reader header = part(bitmap, 0, FILE_HEADER_SIZE, "file header");
    const uint8_t *signature = assay->take(&header, 2);
    if (signature && memcmp(signature, "BM", 2) != 0) {
        assay->finding(bitmap->context, BAD_HEADER, 0, "the file does not start with BM");
        return 0;
    }
    bitmap->declared_size = field(bitmap, &header, 4);
    assay->skip(&header, 4); /* reserved */
    bitmap->pixels_offset = field(bitmap, &header, 4);
    return !assay->failed(&header);
}

static void read_profile(const struct bitmap *bitmap, struct assay_reader *header)
{
    bitmap->assay->skip(header, 16); /* masks */
    uint64_t colour_space = field(bitmap, header, 4);
    bitmap->assay->skip(header, 52); /* end points, gamma and intent */
    uint64_t offset = field(bitmap, header, 4);
    uint64_t size = field(bitmap, header, 4);
    if (colour_space == PROFILE_EMBEDDED) {
        part(bitmap, FILE_HEADER_SIZE + offset, size, "colour profile");
    }
}

static int read_info_header(struct bitmap *bitmap)
{
    const struct assay_services *assay = bitmap->assay;
    struct assay_reader size = assay->slice(&bitmap->file, FILE_HEADER_SIZE, 4);
    bitmap->header_size = assay->failed(&size) ? CORE_HEADER_SIZE : field(bitmap, &size, 4);
    struct assay_reader header = part(bitmap, FILE_HEADER_SIZE, bitmap->header_size, "info header");
    if (assay->failed(&header)) {
        return 0;
    }
    if (!version_of(bitmap->header_size)) {
        assay->finding(bitmap->context, bitmap->header_size < CORE_HEADER_SIZE ? BAD_HEADER : UNKNOWN_KIND,
                       FILE_HEADER_SIZE, "the info header has %" PRIu64 " bytes", bitmap->header_size);
        return 0;
    }
    assay->identify(bitmap->context, ASSAY_IDENTITY_VERSION, version_of(bitmap->header_size));
    size_t width = bitmap->header_size == CORE_HEADER_SIZE ? 2 : 4;
    assay->skip(&header, 4);
    bitmap->width = (int32_t)field(bitmap, &header, width);
    bitmap->height = (int32_t)field(bitmap, &header, width);
    bitmap->planes = field(bitmap, &header, 2);
    bitmap->depth = field(bitmap, &header, 2);
    /* The oldest header ends here, and the reads past its end give the zeros that it implies. */
    bitmap->compression = field(bitmap, &header, 4);
    bitmap->pixels_size = field(bitmap, &header, 4);
    assay->skip(&header, 8); /* resolution */
    bitmap->colours = field(bitmap, &header, 4);
    assay->skip(&header, 4); /* important colours */
    if (bitmap->header_size == V5_HEADER_SIZE) {
        read_profile(bitmap, &header);
    }
    return 1;
}

static int has_runs(const struct bitmap *bitmap)
{
    return bitmap->compression == RLE8 || bitmap->compression == RLE4;
}

static int check_fields(const struct bitmap *bitmap)
{
    const struct assay_services *assay = bitmap->assay;
    if (bitmap->width <= 0 || bitmap->height == 0 || bitmap->planes != 1 ||
        (bitmap->height < 0 && has_runs(bitmap))) {
        assay->finding(bitmap->context, BAD_HEADER, FILE_HEADER_SIZE,
                       "the picture cannot be %" PRId64 " by %" PRId64 " pixels in %" PRIu64 " planes",
                       bitmap->width, bitmap->height, bitmap->planes);
    } else if (bitmap->compression >= COUNT_OF(compressions)) {
        assay->finding(bitmap->context, UNKNOWN_KIND, FILE_HEADER_SIZE, "the compression is %" PRIu64,
                       bitmap->compression);
        part(bitmap, bitmap->pixels_offset, bitmap->pixels_size, "pixels");
    } else if (bitmap->depth > 32 || !(compressions[bitmap->compression].depths & DEPTH(bitmap->depth))) {
        assay->finding(bitmap->context, BAD_HEADER, FILE_HEADER_SIZE,
                       "compression %" PRIu64 " has no pixels of %" PRIu64 " bits", bitmap->compression,
                       bitmap->depth);
    } else {
        return 1;
    }
    return 0;
}

static uint64_t row_count(const struct bitmap *bitmap)
{
    return (uint64_t)(bitmap->height < 0 ? -bitmap->height : bitmap->height);
}

static void describe(const struct bitmap *bitmap)
{
    const struct assay_services *assay = bitmap->assay;
    const char *compression = compressions[bitmap->compression].name;
    assay->property_integer(bitmap->context, "image.width", bitmap->width);
    assay->property_integer(bitmap->context, "image.height", (int64_t)row_count(bitmap));
    assay->property_text(bitmap->context, "image.compression", compression, strlen(compression));
    assay->property_integer(bitmap->context, "bmp.bits_per_pixel", (int64_t)bitmap->depth);
    assay->property_boolean(bitmap->context, "bmp.top_down", bitmap->height < 0);
}

static void check_palette(const struct bitmap *bitmap)
{
    int is_core = bitmap->header_size == CORE_HEADER_SIZE;
    int has_masks = bitmap->header_size == INFO_HEADER_SIZE && bitmap->compression == BIT_FIELDS;
    uint64_t start = FILE_HEADER_SIZE + bitmap->header_size + (has_masks ? 12 : 0);
    /* The oldest header has no count, and its writers may leave out the colours that they do not use. */
    uint64_t colours =
        bitmap->colours || bitmap->depth > 8 || is_core ? bitmap->colours : DEPTH(bitmap->depth);
    if (bitmap->pixels_offset < start + 4 * colours) {
        bitmap->assay->finding(bitmap->context, BAD_OFFSET, start,
                               "the pixels start at byte %" PRIu64 ", but the palette ends at byte %" PRIu64,
                               bitmap->pixels_offset, start + 4 * colours);
    } else {
        part(bitmap, start, bitmap->pixels_offset - start, "palette");
    }
}

/* Each step is a count and a value. A count of 0 makes the value an escape. */
static void check_runs(const struct bitmap *bitmap, struct assay_reader *runs)
{
    enum {
        END_OF_ROW,
        END_OF_BITMAP,
        MOVE
    };
    const struct assay_services *assay = bitmap->assay;
    for (uint64_t row = 0; row <= row_count(bitmap) && assay->remaining(runs) >= 2;) {
        uint64_t count = field(bitmap, runs, 1);
        uint64_t value = field(bitmap, runs, 1);
        if (count) {
            continue;
        }
        if (value == END_OF_BITMAP) {
            return;
        }
        if (value == END_OF_ROW) {
            row++;
        } else if (value == MOVE) {
            assay->skip(runs, 1);
            row += field(bitmap, runs, 1);
        } else {
            assay->skip(runs, (value * bitmap->depth + 15) / 16 * 2); /* so many pixels, in whole words */
        }
    }
    assay->finding(bitmap->context, BAD_RUNS, assay->offset(runs),
                   "the runs do not end within the %" PRIu64 " rows and %" PRIu64 " bytes of the picture",
                   row_count(bitmap), bitmap->pixels_size);
}

static void check_pixels(const struct bitmap *bitmap)
{
    /* At most 2^31 rows of under 2^33 bytes, which cannot overflow. */
    uint64_t row_size = ((uint64_t)bitmap->width * bitmap->depth + 31) / 32 * 4;
    uint64_t size = has_runs(bitmap) ? bitmap->pixels_size : row_size * row_count(bitmap);
    struct assay_reader pixels = part(bitmap, bitmap->pixels_offset, size, "pixels");
    if (has_runs(bitmap) && !bitmap->assay->failed(&pixels) && bitmap->assay->is_deep(bitmap->context)) {
        check_runs(bitmap, &pixels);
    }
}

static void validate(const void *state, const struct assay_services *assay, struct assay_context *context,
                     struct assay_reader *file)
{
    const struct settings *settings = state;
    struct bitmap bitmap = {.assay = assay, .context = context, .file = *file};
    if (!read_file_header(&bitmap) || !read_info_header(&bitmap) || !check_fields(&bitmap)) {
        return;
    }
    describe(&bitmap);
    check_palette(&bitmap);
    check_pixels(&bitmap);
    if (settings->checks_size && bitmap.declared_size != assay->remaining(file)) {
        assay->finding(context, WRONG_SIZE, 2,
                       "the header gives %" PRIu64 " bytes, but the file has %" PRIu64, bitmap.declared_size,
                       assay->remaining(file));
    }
}

const struct assay_module assay_module_descriptor = {
    .interface_version = ASSAY_MODULE_INTERFACE,
    .name = "bmp",
    .version = "1",
    .format = "BMP",
    .mime_types = "image/bmp image/x-ms-bmp",
    .summary =
        "The headers, and that the palette, pixels and profile lie in the file; with --deep, run lengths.",
    .extensions = "bmp dib",
    .implied_by = "bmp",
    .signatures = "BM at byte 0, and the size of an info header at byte 14",
    .specifications = "Windows GDI, Bitmap Storage",
    .properties = "bmp.bits_per_pixel bmp.top_down",
    .rules = rules,
    .rule_count = COUNT_OF(rules),
    .open = open_module,
    .probe = probe,
    .validate = validate,
};
