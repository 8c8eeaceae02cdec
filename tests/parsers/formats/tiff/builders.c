#include "tests/parsers/formats/tiff/builders.h"

#include <zlib.h>

struct draft *tiff_blank(uint64_t width, uint64_t height, uint64_t bits, uint64_t photometric)
{
    struct draft *image = draft_new();
    DRAFT_SET(image, TAG_IMAGE_WIDTH, IFD_LONG, width);
    DRAFT_SET(image, TAG_IMAGE_LENGTH, IFD_LONG, height);
    DRAFT_SHORT(image, TAG_BITS_PER_SAMPLE, bits);
    DRAFT_SHORT(image, TAG_COMPRESSION, COMPRESSION_NONE);
    DRAFT_SHORT(image, TAG_PHOTOMETRIC_INTERPRETATION, photometric);
    DRAFT_SET(image, TAG_X_RESOLUTION, IFD_RATIONAL, 204, 1);
    return DRAFT_SET(image, TAG_Y_RESOLUTION, IFD_RATIONAL, 196, 1);
}

struct draft *tiff_plain_segment(struct draft *image, size_t size)
{
    struct bytes *pixels = bytes_new();
    put_repeated(pixels, 0x55, size);
    return draft_segment(image, bytes_span(pixels));
}

struct draft *tiff_gray(void)
{
    struct draft *image = DRAFT_SHORT(tiff_blank(8, 5, 8, PHOTOMETRIC_BLACK_IS_ZERO), TAG_ROWS_PER_STRIP, 3);
    return tiff_plain_segment(tiff_plain_segment(image, 24), 16);
}

static struct draft *three_samples(uint64_t photometric, size_t size)
{
    struct draft *image = DRAFT_SHORT(tiff_blank(8, 4, 8, photometric), TAG_BITS_PER_SAMPLE, 8, 8, 8);
    DRAFT_SHORT(image, TAG_ROWS_PER_STRIP, 4);
    return tiff_plain_segment(DRAFT_SHORT(image, TAG_SAMPLES_PER_PIXEL, 3), size);
}

struct draft *tiff_rgb(void)
{
    return three_samples(PHOTOMETRIC_RGB, 96);
}

struct draft *tiff_ycbcr(void)
{
    return DRAFT_SET(three_samples(PHOTOMETRIC_YCBCR, 48), TAG_REFERENCE_BLACK_WHITE, IFD_RATIONAL, 0, 1, 255,
                     1, 128, 1, 255, 1, 128, 1, 255, 1);
}

struct draft *tiff_palette(void)
{
    const uint64_t colors[48] = {0};
    struct draft *image = tiff_plain_segment(tiff_blank(8, 4, 4, PHOTOMETRIC_PALETTE), 16);
    return draft_numbers(image, TAG_COLOR_MAP, IFD_SHORT, colors, COUNT_OF(colors));
}

struct draft *tiff_tiled(void)
{
    struct draft *image = tiff_blank(20, 16, 8, PHOTOMETRIC_BLACK_IS_ZERO);
    image->offsets_tag = TAG_TILE_OFFSETS;
    image->sizes_tag = TAG_TILE_BYTE_COUNTS;
    DRAFT_SHORT(DRAFT_SHORT(image, TAG_TILE_WIDTH, 16), TAG_TILE_LENGTH, 16);
    return tiff_plain_segment(tiff_plain_segment(image, 256), 256);
}

struct draft *tiff_coded(uint64_t width, uint64_t height, uint64_t compression, const struct bytes *data)
{
    struct draft *image = tiff_blank(width, height, 8, PHOTOMETRIC_BLACK_IS_ZERO);
    return draft_segment(DRAFT_SHORT(image, TAG_COMPRESSION, compression), bytes_span(data));
}

struct draft *tiff_fax(uint64_t height)
{
    /* One set bit repeats the row above, and two EOL codes end the page. */
    struct bytes *data = bytes_new();
    put_repeated(data, 0xFF, height / 8);
    put_span(data, SPAN("\x00\x10\x01"));
    struct draft *image = DRAFT_SHORT(tiff_coded(1728, height, COMPRESSION_T6, data), TAG_BITS_PER_SAMPLE, 1);
    DRAFT_SHORT(image, TAG_PHOTOMETRIC_INTERPRETATION, PHOTOMETRIC_WHITE_IS_ZERO);
    return DRAFT_SHORT(image, TAG_PAGE_NUMBER, 0, 1);
}

struct draft *tiff_mosaic(void)
{
    struct draft *image = tiff_plain_segment(tiff_blank(8, 4, 16, PHOTOMETRIC_CFA), 64);
    DRAFT_SHORT(image, TAG_CFA_REPEAT_PATTERN_DIM, 2, 2);
    return DRAFT_SET(image, TAG_CFA_PATTERN, IFD_BYTE, 0, 1, 1, 2);
}

struct draft *tiff_dng(struct draft *mosaic)
{
    struct draft *image = DRAFT_SET(tiff_gray(), TAG_NEW_SUBFILE_TYPE, IFD_LONG, SUBFILE_REDUCED);
    DRAFT_SET(image, TAG_DNG_VERSION, IFD_BYTE, 1, 4, 0, 0);
    draft_text(draft_text(image, TAG_MAKE, "NIKON"), TAG_UNIQUE_CAMERA_MODEL, "Pinhole 1");
    return draft_child(image, TAG_SUB_IFDS, mosaic);
}

struct bytes *tiff_packbits_zeros(size_t size)
{
    struct bytes *data = bytes_new();
    for (size_t run = 0; size; size -= run) {
        run = min_u64(size, 128);
        put_u8(data, (uint8_t)(1 - run));
        put_u8(data, 0);
    }
    return data;
}

struct bit_writer {
    struct bytes *bytes;
    uint32_t bits;
    unsigned count;
};

static void put_code(struct bit_writer *writer, size_t code, size_t codes_in_table)
{
    unsigned width = 9 + (codes_in_table >= 512) + (codes_in_table >= 1024) + (codes_in_table >= 2048);
    writer->bits = writer->bits << width | (uint32_t)code;
    for (writer->count += width; writer->count >= 8; writer->count -= 8) {
        put_u8(writer->bytes, (uint8_t)(writer->bits >> (writer->count - 8)));
    }
}

/* Code 256 + n stands for n zeros, from n = 2 on, and each code that is written adds the next. */
struct bytes *tiff_lzw_zeros(size_t size)
{
    struct bit_writer writer = {.bytes = bytes_new()};
    put_code(&writer, 256, 0);
    size_t longest = 1;
    for (size_t run = 0; size; size -= run, longest++) {
        if (longest == 3000) {
            put_code(&writer, 256, 257 + longest);
            longest = 1;
        }
        run = min_u64(size, longest);
        put_code(&writer, run == 1 ? 0 : 256 + run, 257 + longest);
    }
    put_code(&writer, 257, 257 + longest);
    put_u8(writer.bytes, (uint8_t)(writer.bits << (8 - writer.count)));
    return writer.bytes;
}

struct bytes *tiff_deflate_zeros(size_t size)
{
    struct bytes *zeros = bytes_new();
    put_repeated(zeros, 0, size);
    uLongf coded_size = compressBound(size);
    struct bytes *coded = bytes_new();
    put_repeated(coded, 0, coded_size);
    compress(coded->buffer.data, &coded_size, zeros->buffer.data, size);
    return bytes_cut(coded, coded_size);
}

struct bytes *tiff_build(struct draft *first)
{
    return ifds_build(first, IFDS_LITTLE_ENDIAN);
}
