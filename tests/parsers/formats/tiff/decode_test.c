#include "parsers/formats/tiff/library.h"
#include "tests/parsers/formats/tiff/checks.h"

#include <stdio.h> /* jpeglib.h needs it first */

#include <jpeglib.h>

/* Rows of this width: so few are a small strip, and so many a large one, which is streamed. */
#define WIDTH 1024
static const size_t heights[] = {64, 8192};

static const struct {
    uint16_t compression;
    struct bytes *(*zeros)(size_t size);
} codecs[] = {
    {COMPRESSION_LZW, tiff_lzw_zeros},
    {COMPRESSION_PACKBITS, tiff_packbits_zeros},
    {COMPRESSION_ZLIB, tiff_deflate_zeros},
};

static struct bytes *with_bits_reversed(struct bytes *data)
{
    for (size_t index = 0; index < bytes_size(data); index++) {
        uint8_t byte = 0;
        for (unsigned bit = 0; bit < 8; bit++) {
            byte |= (data->buffer.data[index] >> bit & 1) << (7 - bit);
        }
        data->buffer.data[index] = byte;
    }
    return data;
}

Test(tiff_decode, strips_of_any_size_must_decode_to_all_their_pixels)
{
    for (size_t index = 0; index < COUNT_OF(codecs) * COUNT_OF(heights); index++) {
        size_t height = heights[index % COUNT_OF(heights)];
        uint16_t compression = codecs[index / COUNT_OF(heights)].compression;
        struct bytes *(*zeros)(size_t) = codecs[index / COUNT_OF(heights)].zeros;
        struct bytes *whole = zeros(WIDTH * height);
        const struct context *outcome = check_tiff_deep(tiff_coded(WIDTH, height, compression, whole));
        cr_expect_eq(outcome->findings.count, 0, "%s", outcome_json(outcome));
        struct draft *reversed = tiff_coded(WIDTH, height, compression, with_bits_reversed(whole));
        expect_clean(check_tiff_deep(DRAFT_SHORT(reversed, TAG_FILL_ORDER, 2)));

        struct bytes *file = tiff_build(tiff_coded(WIDTH, height, compression, zeros(WIDTH * height - 1)));
        expect_clean(check_bytes(file, "a.tif"));
        expect_finding(check_bytes_deep(file, "a.tif"), STATUS_MALFORMED, "tiff.corrupt-data");
    }
}

Test(tiff_decode, impossible_codes_and_runs_are_corrupt)
{
    for (size_t index = 0; index < COUNT_OF(heights); index++) {
        size_t height = heights[index];
        struct bytes *codes = tiff_lzw_zeros(WIDTH * height);
        patch_unsigned(codes, 20, 0xFFFFFF, 3);
        /* The smaller one goes on to libtiff, whose words depend on its version. */
        expect_message(check_tiff_deep(tiff_coded(WIDTH, height, COMPRESSION_LZW, codes)),
                       "tiff.corrupt-data", index == 0 ? "libtiff: " : "table");
        struct bytes *runs = tiff_packbits_zeros(1);
        put_bytes(runs, tiff_packbits_zeros(WIDTH * height));
        expect_finding(check_tiff_deep(tiff_coded(WIDTH, height, COMPRESSION_PACKBITS, runs)),
                       STATUS_MALFORMED, "tiff.corrupt-data");
    }
}

Test(tiff_decode, deflate_is_held_to_its_checksum_even_if_it_is_too_long)
{
    struct bytes *data = tiff_deflate_zeros(100);
    expect_finding(check_tiff_deep(tiff_coded(8, 4, COMPRESSION_ZLIB, data)), STATUS_VALID,
                   "tiff.irregular-data");
    data->buffer.data[bytes_size(data) - 1] ^= 1;
    expect_message(check_tiff_deep(tiff_coded(8, 4, COMPRESSION_ZLIB, data)), "tiff.corrupt-data",
                   "Adler-32");
}

Test(tiff_decode, fax_damage_is_corrupt_unless_the_file_declares_bad_lines)
{
    for (size_t index = 0; index < COUNT_OF(heights); index++) {
        expect_clean(check_tiff_deep(tiff_fax(heights[index])));
        for (uint64_t bad_lines = 0; bad_lines <= 1; bad_lines++) {
            struct bytes *file =
                tiff_build(DRAFT_SHORT(tiff_fax(heights[index]), TAG_BAD_FAX_LINES, bad_lines));
            patch_unsigned(file, bytes_size(file) - 8, 0, 3);
            expect_finding(check_bytes_deep(file, "a.tif"), bad_lines ? STATUS_VALID : STATUS_MALFORMED,
                           bad_lines ? "tiff.irregular-data" : "tiff.corrupt-data");
        }
    }
}

/* 32 by 32 gray pixels of noise, whose tables go apart, as in JPEGTables. */
static struct bytes *jpeg_strip(bool is_arithmetic, struct bytes *tables)
{
    struct jpeg_compress_struct coder;
    struct jpeg_error_mgr errors;
    coder.err = jpeg_std_error(&errors);
    jpeg_create_compress(&coder);
    coder.image_width = coder.image_height = 32;
    coder.input_components = 1;
    coder.in_color_space = JCS_GRAYSCALE;
    jpeg_set_defaults(&coder);
    coder.arith_code = is_arithmetic;
    uint8_t storage[8192];
    uint8_t *output = storage;
    unsigned long size = sizeof storage;
    jpeg_mem_dest(&coder, &output, &size);
    jpeg_write_tables(&coder);
    put_span(tables, span_of(output, size));

    struct bytes *noise = bytes_new();
    put_random(noise, 64, 1);
    size = sizeof storage;
    jpeg_mem_dest(&coder, &output, &size);
    jpeg_start_compress(&coder, FALSE);
    while (coder.next_scanline < coder.image_height) {
        JSAMPROW row = noise->buffer.data + coder.next_scanline;
        jpeg_write_scanlines(&coder, &row, 1);
    }
    jpeg_finish_compress(&coder);
    jpeg_destroy_compress(&coder);
    return bytes_of(span_of(output, size));
}

static const struct context *check_jpeg_strip(const struct bytes *strip, const struct bytes *tables)
{
    struct draft *image = tiff_coded(32, 32, COMPRESSION_JPEG, strip);
    return check_tiff_deep(draft_bytes(image, TAG_JPEG_TABLES, IFD_UNDEFINED, bytes_span(tables)));
}

Test(tiff_decode, jpeg_goes_to_libtiff_or_else_with_its_tables_to_our_module)
{
    for (int is_arithmetic = 0; is_arithmetic <= 1; is_arithmetic++) {
        struct bytes *tables = bytes_new();
        struct bytes *strip = jpeg_strip(is_arithmetic, tables);
        expect_clean(check_jpeg_strip(strip, tables));
        expect_message(check_jpeg_strip(bytes_cut(strip, bytes_size(strip) / 2), tables), "tiff.corrupt-data",
                       is_arithmetic ? "(jpeg." : "libtiff");
    }
}

Test(tiff_decode, a_codec_that_is_not_at_hand_is_an_info)
{
    struct bytes *file = tiff_build(tiff_coded(8, 4, 50002, bytes_of(SPAN("JPEG XL"))));
    expect_finding(check_bytes_deep(file, "a.tif"), STATUS_VALID, "tiff.not-decoded");
    expect_no_finding(check_bytes(file, "a.tif"), "tiff.not-decoded");
    struct draft *jbig =
        tiff_coded(8, 4, COMPRESSION_JBIG, bytes_of(SPAN("\0\0\x80\0\xFF\xFF\xFF\xFF\xFF\xFF\xFF\xFF")));
    expect_message(check_tiff_deep(DRAFT_SHORT(jbig, TAG_BITS_PER_SAMPLE, 1)), "tiff.not-decoded",
                   tiff_library_decodes(COMPRESSION_JBIG) ? "JBIG header" : "no decoder at hand");
    struct draft *wide = DRAFT_SET(tiff_fax(8), TAG_IMAGE_WIDTH, IFD_LONG, 1u << 30);
    expect_finding(check_tiff_deep(wide), STATUS_VALID, "tiff.not-decoded");
}

Test(tiff_decode, pixels_out_of_all_proportion_are_a_limit)
{
    struct draft *image = DRAFT_SET(tiff_fax(8), TAG_IMAGE_WIDTH, IFD_LONG, 1u << 24);
    expect_finding(check_tiff_deep(DRAFT_SET(image, TAG_IMAGE_LENGTH, IFD_LONG, 1u << 24)), STATUS_ERROR,
                   "file.limit");
}
