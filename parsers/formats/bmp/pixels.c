/* The pixels of a bitmap: plain rows, runs, or a whole PNG or JPEG. */
#include "parsers/formats/bmp/bitmap.h"
#include "parsers/shared/sectors/sectors.h"

/* What follows a count of 0. Any higher value is a number of pixels that stand as they are. */
enum bmp_escape {
    END_OF_ROW,
    END_OF_BITMAP,
    MOVE
};

struct reader bmp_part(const struct bitmap *bitmap, uint64_t offset, uint64_t size, const char *name)
{
    struct reader part = reader_slice(&bitmap->file, offset, size);
    if (part.failed) {
        BMP_FINDING(bitmap, BMP_TRUNCATED, bitmap->file.end,
                    "the file ends at byte %s, before the end of the %s (%s)", GROUPED(bitmap->file.end),
                    name, GROUPED(offset + size));
    } else {
        OUTLINE(bitmap->context, offset, size, "%s", name);
    }
    return part;
}

static uint64_t padded_row_size(const struct bitmap *bitmap)
{
    return ((uint64_t)bitmap->width * bitmap->depth + 31) / 32 * 4;
}

static void check_rows(const struct bitmap *bitmap)
{
    uint64_t row_size = padded_row_size(bitmap);
    uint64_t size = row_size > INT64_MAX / bitmap->height ? INT64_MAX : row_size * bitmap->height;
    uint64_t padding = row_size - ((uint64_t)bitmap->width * bitmap->depth + 7) / 8;
    uint64_t end = bitmap->pixels_offset + size;
    uint64_t file_size = reader_size(&bitmap->file);
    if (bitmap->declared_size == file_size && end > file_size && end - file_size <= padding) {
        BMP_FINDING(bitmap, BMP_UNTIDY_END, file_size, "the last row is not padded to a multiple of 4 bytes");
        size -= padding;
    }
    struct reader rows = bmp_part(bitmap, bitmap->pixels_offset, size, "pixels");
    if (bitmap->context->options->deep) {
        sectors_check(bitmap->context, rows, row_size);
    }
}

/* Some writers code a row's padding with its pixels. */
static void check_runs(const struct bitmap *bitmap, struct reader runs)
{
    uint64_t widest = padded_row_size(bitmap) * 8 / bitmap->depth;
    uint64_t column = 0;
    uint64_t row = 0;
    while (reader_remaining(&runs)) {
        uint64_t offset = runs.offset;
        unsigned count = reader_u8(&runs);
        unsigned value = reader_u8(&runs);
        if (count) {
            reader_skip(&runs, (bitmap->depth - 1) / 8);
            column += count;
        } else if (value == END_OF_BITMAP) {
            return;
        } else if (value == END_OF_ROW) {
            column = 0;
            row++;
        } else if (value == MOVE) {
            column += reader_u8(&runs);
            row += reader_u8(&runs);
        } else {
            reader_skip(&runs, ((uint64_t)value * bitmap->depth + 15) / 16 * 2);
            column += value;
        }
        if (column > widest || row + (column > 0) > bitmap->height) {
            BMP_FINDING(bitmap, BMP_BAD_RUNS, offset,
                        "the runs reach column %s of row %s, in a picture of %s by %s", GROUPED(column),
                        GROUPED(row + 1), GROUPED(bitmap->width), GROUPED(bitmap->height));
            return;
        }
    }
    uint64_t whole_rows = row + (column >= bitmap->width);
    if (runs.failed || whole_rows < bitmap->height || bitmap->declared_size > reader_size(&bitmap->file)) {
        BMP_FINDING(bitmap, BMP_BAD_RUNS, runs.end,
                    "the runs stop at byte %s with no end, after %s of %s rows", GROUPED(runs.end),
                    GROUPED(row), GROUPED(bitmap->height));
    } else {
        BMP_FINDING(bitmap, BMP_UNTIDY_END, runs.end, "the runs have no end-of-bitmap code");
    }
}

static void check_embedded(const struct bitmap *bitmap, struct reader image)
{
    struct context *context = bitmap->context;
    struct embedding embedding = {.label = bitmap->compression->name,
                                  .on_error = &bmp_rules[BMP_BAD_EMBEDDED_IMAGE]};
    image.little_endian = false;
    embedding_begin(context, &embedding);
    context->identifier->find_module(bitmap->compression->module)->validate(context, &image);
    embedding_end(context);
}

void bmp_check_pixels(const struct bitmap *bitmap)
{
    enum bmp_coding coding = bitmap->compression->coding;
    if (coding == BMP_ROWS || coding == BMP_BIT_FIELDS) {
        check_rows(bitmap);
        return;
    }
    uint64_t file_size = reader_size(&bitmap->file);
    uint64_t rest = file_size - min_u64(bitmap->pixels_offset, file_size);
    /* Runs show their own end, and writers give them the size of the plain rows, or none. */
    bool is_sized = bitmap->pixels_size && (coding != BMP_RUNS || bitmap->declared_size > file_size);
    struct reader data =
        bmp_part(bitmap, bitmap->pixels_offset, is_sized ? bitmap->pixels_size : rest, "pixels");
    if (data.failed) {
        return;
    }
    if (coding == BMP_RUNS) {
        check_runs(bitmap, data);
    } else if (coding == BMP_EMBEDDED) {
        check_embedded(bitmap, data);
    } else {
        BMP_FINDING(bitmap, BMP_UNKNOWN_KIND, data.start, "the pixels have compression %u",
                    bitmap->compression->code);
    }
}
