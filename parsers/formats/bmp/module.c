/* The bitmaps of Windows and OS/2: the headers, masks, palette and colour profile. */
#include "parsers/formats/bmp/bitmap.h"
#include "parsers/shared/icc/icc.h"

#include <stdio.h>

#define FILE_HEADER_SIZE 14
#define CORE_HEADER_SIZE 12
#define OS2_SHORTEST_HEADER_SIZE 16
#define INFO_HEADER_SIZE 40
#define V2_HEADER_SIZE 52
#define V3_HEADER_SIZE 56
#define OS2_HEADER_SIZE 64
#define V4_HEADER_SIZE 108
#define V5_HEADER_SIZE 124
#define MASKS_OFFSET (FILE_HEADER_SIZE + INFO_HEADER_SIZE)
#define COLOR_SPACE_FIELD (FILE_HEADER_SIZE + V3_HEADER_SIZE)
#define PROFILE_FIELD (FILE_HEADER_SIZE + 112)
#define PROFILE_EMBEDDED FOURCC('M', 'B', 'E', 'D')
#define ALPHA_BIT_FIELDS 6
#define ALPHA_MASK 3

/* OS/2 gives two of the codes another meaning, which the depth tells apart. */
static const struct bmp_compression compressions[] = {
    {0, BMP_ROWS, "1 2 4 8 16 24 32 64", "none", NULL},
    {1, BMP_RUNS, "8", "RLE8", NULL},
    {2, BMP_RUNS, "4", "RLE4", NULL},
    {3, BMP_BIT_FIELDS, "16 24 32", "none", NULL},
    {3, BMP_OPAQUE, "1", "CCITT Group 3", NULL},
    {4, BMP_RUNS, "24", "RLE24", NULL},
    {4, BMP_EMBEDDED, NULL, "JPEG", "jpeg"},
    {5, BMP_EMBEDDED, NULL, "PNG", "png"},
    {ALPHA_BIT_FIELDS, BMP_BIT_FIELDS, "16 32", "none", NULL},
    {11, BMP_OPAQUE, NULL, "none", NULL}, /* these three are CMYK, for printers */
    {12, BMP_OPAQUE, NULL, "RLE8", NULL},
    {13, BMP_OPAQUE, NULL, "RLE4", NULL},
};

/* OS/2 lets a writer leave off any number of fields. */
static bool is_os2_header(uint32_t size)
{
    return size >= OS2_SHORTEST_HEADER_SIZE && size <= OS2_HEADER_SIZE && size % 2 == 0 &&
           size != INFO_HEADER_SIZE && size != V2_HEADER_SIZE && size != V3_HEADER_SIZE;
}

static bool is_header_size(uint32_t size)
{
    return size == CORE_HEADER_SIZE || size == V4_HEADER_SIZE || size == V5_HEADER_SIZE ||
           (size >= OS2_SHORTEST_HEADER_SIZE && size <= OS2_HEADER_SIZE && size % 2 == 0);
}

/* "BM" alone starts many a text. */
static enum bid probe(const struct sample *sample)
{
    struct span head = sample->head;
    return span_starts_with(head, SPAN("BM")) && head.size >= FILE_HEADER_SIZE + sizeof(uint32_t) &&
                   is_header_size(load_le32(head.data + FILE_HEADER_SIZE))
               ? BID_CERTAIN
               : BID_NONE;
}

static void identify(const struct bitmap *bitmap, uint32_t compression)
{
    const char *version = "3.0";
    const char *puid = bitmap->header_size == INFO_HEADER_SIZE ? "fmt/116" : "";
    if (bitmap->header_size == CORE_HEADER_SIZE) {
        version = "2.0";
        puid = "fmt/115";
    } else if (is_os2_header(bitmap->header_size)) {
        version = "OS/2 2.0";
        puid = "x-fmt/270";
    } else if (bitmap->header_size == V4_HEADER_SIZE) {
        version = "4.0";
        puid = "fmt/118";
    } else if (bitmap->header_size == V5_HEADER_SIZE) {
        version = "5.0";
        puid = "fmt/119";
    } else if (bitmap->header_size == INFO_HEADER_SIZE && compression == 3) {
        version = "3.0 NT";
        puid = "fmt/117";
    }
    identity_version(bitmap->context, "%s", version);
    identity_puid(bitmap->context, puid);
}

static bool read_file_header(struct bitmap *bitmap)
{
    struct reader file = bitmap->file;
    if (!reader_accept(&file, SPAN("BM"))) {
        BMP_FINDING(bitmap, BMP_BAD_HEADER, 0, "the file does not start with BM");
        return false;
    }
    bitmap->declared_size = reader_u32(&file);
    reader_skip(&file, sizeof(uint32_t));
    bitmap->pixels_offset = reader_u32(&file);
    bitmap->header_size = reader_u32(&file);
    if (!file.failed && !is_header_size(bitmap->header_size)) {
        BMP_FINDING(bitmap, BMP_BAD_HEADER, FILE_HEADER_SIZE,
                    "no version has an information header of %s bytes", GROUPED(bitmap->header_size));
        return false;
    }
    return !bmp_part(bitmap, 0, FILE_HEADER_SIZE, "file header").failed;
}

static const struct bmp_compression *find_compression(const struct bitmap *bitmap, uint32_t code)
{
    for (const struct bmp_compression *row = compressions; row < compressions + COUNT_OF(compressions);
         row++) {
        if (row->code == code &&
            (!row->depths || list_has_word(row->depths, span_of_string(GROUPED(bitmap->depth))))) {
            return row;
        }
    }
    return NULL;
}

/* The reads past the end of a short header give the zeros that it implies. */
static bool read_information_header(struct bitmap *bitmap)
{
    struct context *context = bitmap->context;
    struct reader header = bmp_part(bitmap, FILE_HEADER_SIZE, max_u64(bitmap->header_size, CORE_HEADER_SIZE),
                                    "information header");
    if (!reader_skip(&header, sizeof(uint32_t))) {
        return false;
    }
    size_t field_size = bitmap->header_size == CORE_HEADER_SIZE ? 2 : 4;
    int64_t width = (int32_t)reader_unsigned(&header, field_size);
    int64_t height = (int32_t)reader_unsigned(&header, field_size);
    unsigned planes = reader_u16(&header);
    bitmap->depth = reader_u16(&header);
    uint32_t code = reader_u32(&header);
    bitmap->pixels_size = reader_u32(&header);
    int32_t across = (int32_t)reader_u32(&header);
    int32_t down = (int32_t)reader_u32(&header);
    bitmap->colors = reader_u32(&header);
    bitmap->compression = find_compression(bitmap, code);
    identify(bitmap, code);
    if (width <= 0 || height == 0 || planes != 1) {
        BMP_FINDING(bitmap, BMP_BAD_HEADER, header.start, "a picture cannot be %d by %d pixels in %u planes",
                    (int)width, (int)height, planes);
        return false;
    }
    if (!bitmap->compression) {
        BMP_FINDING(bitmap, BMP_BAD_HEADER, header.start, "there is no compression %u for pixels of %u bits",
                    code, bitmap->depth);
        return false;
    }
    bitmap->width = (uint32_t)width;
    bitmap->is_top_down = height < 0;
    bitmap->height = (uint32_t)(height < 0 ? -height : height);
    property_unsigned(context, "image.width", bitmap->width);
    property_unsigned(context, "image.height", bitmap->height);
    property_string(context, "image.compression", bitmap->compression->name);
    property_boolean(context, "image.lossless", strcmp(bitmap->compression->name, "JPEG") != 0);
    if (across > 0 && down > 0) {
        property_real(context, "image.x_resolution", across / 100.0);
        property_real(context, "image.y_resolution", down / 100.0);
        property_string(context, "image.resolution_unit", "cm");
    }
    property_unsigned(context, "bmp.header_size", bitmap->header_size);
    property_unsigned(context, "bmp.bits_per_pixel", bitmap->depth);
    property_boolean(context, "bmp.top_down", bitmap->is_top_down);
    return true;
}

static void describe_samples(struct context *context, const char *color_space, unsigned samples,
                             unsigned bits)
{
    property_string(context, "image.color_space", color_space);
    property_unsigned(context, "image.samples_per_pixel", samples);
    property_unsigned(context, "image.bits_per_sample", bits);
    property_boolean(context, "image.alpha", samples > ALPHA_MASK);
}

/* The masks lie in the same place whether or not the header is long enough to hold them. Returns their end.
 */
static uint64_t read_masks(const struct bitmap *bitmap)
{
    bool has_four = bitmap->header_size >= V3_HEADER_SIZE || bitmap->compression->code == ALPHA_BIT_FIELDS;
    struct reader masks = bmp_part(bitmap, MASKS_OFFSET, (has_four ? 4 : 3) * sizeof(uint32_t), "masks");
    uint64_t taken = 0;
    unsigned bits = 0;
    bool has_alpha = false;
    bool are_sound = true;
    for (unsigned index = 0; reader_remaining(&masks); index++) {
        uint64_t mask = reader_u32(&masks);
        char text[sizeof "FFFFFFFF"];
        snprintf(text, sizeof text, "%08X", (unsigned)mask);
        property_add_text(bitmap->context, "bmp.masks", span_of_string(text));
        /* Some writers leave an alpha mask that lies outside their pixels. */
        if (index == ALPHA_MASK && mask >> bitmap->depth) {
            break;
        }
        bool has_gap = ((mask + (mask & -mask)) & mask) != 0;
        are_sound &= !has_gap && !(mask & taken) && !(mask >> bitmap->depth);
        taken |= mask;
        bits = (unsigned)max_u64(bits, (unsigned)__builtin_popcountll(mask));
        has_alpha = index == ALPHA_MASK && mask;
    }
    if (!masks.failed && (!are_sound || !taken)) {
        BMP_FINDING(bitmap, BMP_BAD_MASKS, MASKS_OFFSET,
                    "the masks do not divide a pixel of %u bits into fields", bitmap->depth);
    }
    describe_samples(bitmap->context, "RGB", has_alpha ? 4 : 3, bits);
    return masks.end;
}

/* Where the header gives no count, writers may leave out the colours that they do not use. */
static bool check_palette(const struct bitmap *bitmap, uint64_t start)
{
    uint64_t entry_size = bitmap->header_size == CORE_HEADER_SIZE ? 3 : 4;
    bool is_indexed = bitmap->depth && bitmap->depth <= 8 && bitmap->compression->coding != BMP_EMBEDDED;
    uint64_t most = is_indexed ? UINT64_C(1) << bitmap->depth : 0;
    uint64_t end = start + entry_size * min_u64(max_u64(bitmap->colors, 1), most);
    if (bitmap->pixels_offset < end) {
        BMP_FINDING(bitmap, BMP_BAD_OFFSET, start,
                    "the pixels start at byte %s, but the headers and palette end at byte %s",
                    GROUPED(bitmap->pixels_offset), GROUPED(end));
        return false;
    }
    uint64_t colors =
        min_u64(bitmap->colors ? bitmap->colors : most, (bitmap->pixels_offset - start) / entry_size);
    if (is_indexed) {
        describe_samples(bitmap->context, "PaletteColor", 1, bitmap->depth);
    }
    if (!colors) {
        return true;
    }
    property_unsigned(bitmap->context, "bmp.colors", colors);
    return !bmp_part(bitmap, start, colors * entry_size, "palette").failed;
}

static void check_profile(const struct bitmap *bitmap)
{
    struct reader header = bitmap->file;
    reader_seek(&header, COLOR_SPACE_FIELD);
    if (bitmap->header_size != V5_HEADER_SIZE || reader_u32(&header) != PROFILE_EMBEDDED) {
        return;
    }
    reader_seek(&header, PROFILE_FIELD);
    uint64_t offset = FILE_HEADER_SIZE + (uint64_t)reader_u32(&header);
    struct reader profile = bmp_part(bitmap, offset, reader_u32(&header), "colour profile");
    if (reader_remaining(&profile)) {
        icc_check(bitmap->context, profile);
    }
}

static void validate(struct context *context, struct reader *file)
{
    file->little_endian = true;
    struct bitmap bitmap = {.context = context, .file = *file};
    uint64_t errors = error_count(context);
    if (!read_file_header(&bitmap) || !read_information_header(&bitmap)) {
        return;
    }
    uint64_t headers_end = FILE_HEADER_SIZE + bitmap.header_size;
    if (bitmap.compression->coding == BMP_BIT_FIELDS) {
        headers_end = max_u64(headers_end, read_masks(&bitmap));
    } else if (bitmap.depth == 16) {
        describe_samples(context, "RGB", 3, 5);
    } else if (bitmap.depth == 64) {
        describe_samples(context, "RGB", 4, 16);
    } else if (bitmap.depth > 16 && bitmap.compression->coding != BMP_OPAQUE) {
        describe_samples(context, "RGB", 3, 8);
    }
    if (check_palette(&bitmap, headers_end)) {
        bmp_check_pixels(&bitmap);
        check_profile(&bitmap);
    }
    /* OS/2 may give the size of the headers there, and any writer 0. */
    if (error_count(context) == errors && bitmap.declared_size > headers_end &&
        bitmap.declared_size != reader_size(file)) {
        BMP_FINDING(&bitmap, BMP_WRONG_SIZE, 2, "the header gives %s bytes, but the file has %s",
                    GROUPED(bitmap.declared_size), GROUPED(reader_size(file)));
    }
}

const struct module bmp_module = {
    .name = "bmp",
    .version = "2", /* the example that users may have loaded under this name is version 1 */
    .format = "BMP",
    .summary =
        "The headers, masks, palette and profile, the size of the pixels, every run, and an embedded PNG or "
        "JPEG. With --deep, zeroed disk blocks.",
    .mime_types = "image/bmp image/x-ms-bmp",
    .extensions = "bmp dib rle",
    .implied_by = "bmp",
    .signatures = "BM at byte 0, and the size of an information header at byte 14",
    .specifications = "Windows GDI, Bitmap Storage; OS/2 Presentation Manager bitmaps",
    .rules = &bmp_rule_table,
    .probe = probe,
    .validate = validate,
};
