#include "tests/parsers/formats/png/builders.h"
#include "tests/parsers/shared/icc/builders.h"
#include "tests/support/outcome.h"

#include <zlib.h>

#define BLANK SPAN("\0\0\0\0\0\0")

static void expect_sound(const struct bytes *file)
{
    expect_clean(check_bytes(file, "a.png"));
    expect_clean(check_bytes_deep(file, "a.png"));
}

static void expect_deep(const struct bytes *file, enum status status, const char *id, const char *part)
{
    const struct context *outcome = check_bytes_deep(file, "a.png");
    expect_status(outcome, status);
    expect_message(outcome, id, part);
}

static void expect_at_both_depths(const struct bytes *file, enum status status, const char *id,
                                  const char *part)
{
    expect_finding(check_bytes(file, "a.png"), status, id);
    expect_deep(file, status, id, part);
}

static void expect_only_when_deep(const struct bytes *file, enum status status, const char *id,
                                  const char *part)
{
    expect_clean(check_bytes(file, "a.png"));
    expect_deep(file, status, id, part);
}

static struct bytes *grey_with(const struct bytes *chunk)
{
    return PNG(png_grey_header(), chunk, png_blank_rows());
}

static struct bytes *indexed_with(const struct bytes *chunk)
{
    return PNG(png_indexed_header(), CHUNK("PLTE", "rgbRGB"), chunk, png_blank_rows());
}

static struct bytes *grey_of_stream(const struct bytes *stream)
{
    return PNG(png_grey_header(), png_chunk("IDAT", bytes_span(stream)));
}

Test(png, a_file_gives_its_properties)
{
    const struct context *outcome = check_bytes_deep(png_with_everything(), "a.png");
    expect_clean(outcome);
    expect_identity(outcome, "image/png", "1.2", "fmt/935");
    expect_profile(outcome, "APNG");
    static const char *const properties[][2] = {
        {"image.width", "2"},
        {"image.color_space", "\"PaletteColor\""},
        {"image.alpha", "true"},
        {"image.x_resolution", "118.11"},
        {"image.resolution_unit", "\"cm\""},
        {"image.count", "2"},
        {"duration", "0.5"},
        {"png.plays", "3"},
        {"png.gamma", "0.45455"},
        {"png.significant_bits", "[5,6,5]"},
        {"png.palette_size", "2"},
        {"png.background", "[1]"},
        {"png.profile_name", "\"a name\""},
        {"png.suggested_palettes", "[\"few\"]"},
        {"png.text", "[\"Place=Orléans\"]"},
        {"icc.name", "\"Test profile\""},
        {"metadata.author", "\"René\""},
        {"metadata.comments", "[\"packed\"]"},
        {"metadata.modified", "\"2000-01-02T03:04:05Z\""},
    };
    for (size_t index = 0; index < COUNT_OF(properties); index++) {
        expect_property(outcome, properties[index][0], properties[index][1]);
    }
    expect_identity(check_bytes(grey_with(bytes_new()), "a.png"), "image/png", "1.0", "fmt/11");
    expect_identity(check_bytes(grey_with(CHUNK("sRGB", "\0")), "a.png"), "image/png", "1.1", "fmt/12");
}

Test(png, the_framing_is_checked)
{
    struct bytes *sound = grey_with(CHUNK("tEXt", "a\0text"));
    expect_sound(sound);
    expect_at_both_depths(bytes_replaced(sound, SPAN("\x89"), SPAN("\x09")), STATUS_MALFORMED,
                          "png.bad-signature", "first 8 bytes");
    expect_message(check_bytes(bytes_replaced(sound, SPAN("\r\n"), SPAN("\n")), "no-extension"),
                   "png.bad-signature", "sent as text");
    expect_at_both_depths(bytes_replaced(sound, SPAN("text"), SPAN("test")), STATUS_MALFORMED, "png.bad-crc",
                          "tEXt");
    expect_at_both_depths(grey_with(CHUNK("t3Xt", "")), STATUS_MALFORMED, "png.bad-chunk-header", "t3Xt");
    expect_at_both_depths(bytes_cut(sound, bytes_size(sound) - 12), STATUS_MALFORMED, "png.missing-end",
                          "without an IEND");
    expect_at_both_depths(bytes_cut(sound, bytes_size(sound) - 14), STATUS_MALFORMED, "png.missing-end",
                          "IDAT chunk");
    put_string(sound, "more");
    expect_at_both_depths(sound, STATUS_VALID, "png.trailing-data", "4 bytes");
}

Test(png, only_the_defined_headers_pass)
{
    static const char *const depths_by_type[] = {"\1\2\4\x08\x10", "", "\x08\x10", "\1\2\4\x08",
                                                 "\x08\x10",       "", "\x08\x10", ""};
    for (unsigned type = 0; type < COUNT_OF(depths_by_type); type++) {
        for (unsigned depth = 1; depth <= 32; depth++) {
            const struct context *outcome = check_bytes(PNG(png_header(2, 2, depth, type, 0)), "a.png");
            bool is_defined = strchr(depths_by_type[type], (int)depth);
            cr_expect_eq(find_finding(outcome, "png.bad-header") == NULL, is_defined, "type %u, depth %u",
                         type, depth);
        }
    }
    expect_at_both_depths(PNG(png_header(0, 2, 8, 0, 0), png_blank_rows()), STATUS_INVALID, "png.bad-header",
                          "0x2");
    expect_at_both_depths(PNG(png_header(2, 1U << 31, 8, 0, 0), png_blank_rows()), STATUS_INVALID,
                          "png.bad-header", "a side");
    expect_at_both_depths(PNG(png_header(2, 2, 8, 0, 2), png_blank_rows()), STATUS_INVALID, "png.bad-header",
                          "0, 0 and 2");
}

Test(png, chunks_are_present_and_in_order)
{
    struct bytes *gamma = CHUNK("gAMA", "\0\1\0\0");
    struct bytes *palette = CHUNK("PLTE", "rgb");
    struct bytes *rows = png_blank_rows();
    expect_sound(PNG(png_indexed_header(), gamma, palette, CHUNK("IDAT", ""), rows, CHUNK("IDAT", "")));
    expect_at_both_depths(PNG(png_grey_header()), STATUS_MALFORMED, "png.missing-chunk", "no IDAT");
    expect_at_both_depths(PNG(gamma, png_grey_header(), rows), STATUS_MALFORMED, "png.missing-chunk",
                          "IHDR was expected");
    expect_at_both_depths(PNG(png_indexed_header(), rows), STATUS_MALFORMED, "png.missing-chunk", "no PLTE");
    expect_at_both_depths(indexed_with(gamma), STATUS_INVALID, "png.misplaced-chunk", "gAMA follows PLTE");
    expect_at_both_depths(PNG(png_grey_header(), rows, gamma), STATUS_INVALID, "png.misplaced-chunk",
                          "gAMA follows IDAT");
    expect_at_both_depths(PNG(png_indexed_header(), CHUNK("tRNS", "\0"), palette, rows), STATUS_INVALID,
                          "png.misplaced-chunk", "PLTE follows tRNS");
    expect_at_both_depths(PNG(png_grey_header(), CHUNK("IDAT", ""), CHUNK("tEXt", "a\0"), rows),
                          STATUS_INVALID, "png.misplaced-chunk", "between two");
    expect_at_both_depths(grey_with(CHUNK("hIST", "")), STATUS_INVALID, "png.misplaced-chunk", "no PLTE");
    expect_at_both_depths(indexed_with(palette), STATUS_INVALID, "png.repeated-chunk", "PLTE");
    expect_at_both_depths(grey_with(palette), STATUS_INVALID, "png.forbidden-chunk", "greyscale");
    expect_at_both_depths(PNG(png_header(1, 2, 8, 4, 0), CHUNK("tRNS", "\0\0"), rows), STATUS_INVALID,
                          "png.forbidden-chunk", "alpha");
    expect_at_both_depths(grey_with(CHUNK("PrVt", "")), STATUS_INVALID, "png.unknown-critical-chunk", "PrVt");
    expect_at_both_depths(PNG(CHUNK("CgBI", "abcd"), png_grey_header(), CHUNK("IDAT", "raw")), STATUS_INVALID,
                          "png.unknown-critical-chunk", "Apple");
}

Test(png, a_chunk_has_the_length_of_its_type)
{
    struct bytes *files[] = {
        grey_with(CHUNK("gAMA", "\0\1\0")),
        grey_with(CHUNK("tRNS", "\0")),
        grey_with(CHUNK("sBIT", "\1\1")),
        grey_with(CHUNK("sPLT", "a\0\x10rgba\0\1")),
        indexed_with(CHUNK("tRNS", "abc")),
        indexed_with(CHUNK("hIST", "\0\1")),
        indexed_with(CHUNK("bKGD", "\0\0")),
        PNG(png_indexed_header(), CHUNK("PLTE", "rgba"), png_blank_rows()),
        PNG(png_header(16, 2, 1, 3, 0), CHUNK("PLTE", "rgbrgbrgb"), png_blank_rows()),
    };
    for (size_t index = 0; index < COUNT_OF(files); index++) {
        expect_at_both_depths(files[index], STATUS_INVALID, "png.bad-chunk-length", "");
    }
}

Test(png, values_out_of_range_are_warnings)
{
    struct bytes *chunks[] = {
        CHUNK("gAMA", "\0\0\0\0"),
        CHUNK("sRGB", "\4"),
        CHUNK("sBIT", "\x09"),
        CHUNK("tRNS", "\1\0"),
        CHUNK("cICP", "\1\1\1\1"),
        CHUNK("pHYs", "\0\0\0\1\0\0\0\1\2"),
        CHUNK("tIME", "\x07\xD0\x0D\1\0\0\0"),
        CHUNK("sPLT", "a\0\4"),
        CHUNK("prvt", ""),
    };
    for (size_t index = 0; index < COUNT_OF(chunks); index++) {
        expect_at_both_depths(grey_with(chunks[index]), STATUS_VALID, "png.bad-value", "");
    }
    expect_at_both_depths(indexed_with(CHUNK("bKGD", "\2")), STATUS_VALID, "png.bad-value", "entry 2");
}

Test(png, faulty_text_is_a_warning)
{
    const struct {
        struct bytes *chunk;
        const char *part;
    } cases[] = {
        {CHUNK("tEXt", "no separator"), "no NUL"},
        {CHUNK("tEXt", "two  spaces\0"), "stray spaces"},
        {CHUNK("tEXt", "\0a"), "empty"},
        {CHUNK("tEXt", "a\0b\0"), "holds a NUL"},
        {CHUNK("zTXt", "a\0\1"), "method 1"},
        {CHUNK("zTXt", "a\0\0x\x9C"), "cut short"},
        {CHUNK("iTXt", "a\0\0\0en\0"), "separators"},
        {png_packed_chunk("iTXt", SPAN("a\0\1\0\0\0"), SPAN("\xE9t")), "not UTF-8"},
    };
    for (size_t index = 0; index < COUNT_OF(cases); index++) {
        expect_at_both_depths(grey_with(cases[index].chunk), STATUS_VALID, "png.bad-text", cases[index].part);
    }
    struct bytes *long_text = bytes_new();
    put_repeated(long_text, 'a', 200 * KIB);
    expect_sound(grey_with(png_packed_chunk("zTXt", SPAN("Raw profile\0\0"), bytes_span(long_text))));
}

Test(png, embedded_metadata_is_checked)
{
    struct bytes *grey = png_packed_chunk("iCCP", SPAN("a\0\0"), bytes_span(icc_profile("GRAY")));
    expect_sound(grey_with(grey));
    expect_at_both_depths(PNG(png_grey_header(), grey, CHUNK("sRGB", "\0"), png_blank_rows()), STATUS_VALID,
                          "png.bad-profile", "both");
    expect_at_both_depths(grey_with(png_packed_chunk("iCCP", SPAN("a\0\0"), bytes_span(icc_profile("RGB ")))),
                          STATUS_VALID, "png.bad-profile", "3 channels");
    expect_at_both_depths(grey_with(CHUNK("iCCP", "a\0\0raw")), STATUS_VALID, "png.bad-profile",
                          "zlib header");
    expect_at_both_depths(
        grey_with(png_packed_chunk("iTXt", SPAN("XML:com.adobe.xmp\0\1\0\0\0"), SPAN("<a>"))), STATUS_VALID,
        "xmp.not-well-formed", "");
    struct bytes *exif = CHUNK("eXIf", "MM\0*\0\0\0\x08\0\1\1\x12\0\3\0\0\0\1\0\6\0\0\0\0\0\0");
    const struct context *outcome = check_bytes(PNG(png_grey_header(), png_blank_rows(), exif), "a.png");
    expect_clean(outcome);
    expect_property(outcome, "image.orientation", "6");
}

Test(png, an_animation_is_in_sequence_and_on_its_canvas)
{
    struct bytes *header = png_grey_header();
    struct bytes *one = CHUNK("acTL", "\0\0\0\1\0\0\0\0");
    struct bytes *rows = png_blank_rows();
    struct bytes *control = png_frame_control(0, 2, 0);
    expect_sound(PNG(header, one, rows, control, png_frame_data(1, BLANK), CHUNK("fdAT", "\0\0\0\2")));
    expect_sound(PNG(header, control, one, rows));
    const struct {
        struct bytes *file;
        const char *part;
    } cases[] = {
        {PNG(header, one, rows), "declares 1 frames and has 0"},
        {PNG(header, one, rows, control), "has no data"},
        {PNG(header, one, rows, control, png_frame_data(2, BLANK)), "1 was expected"},
        {PNG(header, one, control, rows, png_frame_data(1, BLANK)), "follows no fcTL"},
        {PNG(header, one, rows, png_frame_control(0, 2, 1), png_frame_data(1, BLANK)), "does not fit"},
        {PNG(header, one, png_frame_control(0, 1, 0), rows), "does not cover"},
        {PNG(header, one, CHUNK("fcTL", "\0\0\0\0\0\0\0\2\0\0\0\2\0\0\0\0\0\0\0\0\0\0\0\0\3\0"), rows),
         "disposal 3"},
    };
    for (size_t index = 0; index < COUNT_OF(cases); index++) {
        expect_at_both_depths(cases[index].file, STATUS_INVALID, "png.bad-animation", cases[index].part);
    }
    expect_at_both_depths(PNG(header, rows, control, png_frame_data(1, BLANK)), STATUS_VALID, "png.bad-value",
                          "no acTL");
    expect_only_when_deep(PNG(header, one, rows, control, png_frame_data(1, SPAN("\0\0\0"))),
                          STATUS_MALFORMED, "png.wrong-data-size", "frame 1");
}

Test(png, the_data_inflates_to_exactly_the_rows)
{
    expect_only_when_deep(PNG(png_grey_header(), png_rows(SPAN("\0\0\0\0\0"))), STATUS_MALFORMED,
                          "png.wrong-data-size", "to 5 bytes");
    expect_only_when_deep(PNG(png_grey_header(), png_rows(SPAN("\0\0\0\0\0\0\0"))), STATUS_MALFORMED,
                          "png.wrong-data-size", "more than the 6");
    expect_only_when_deep(PNG(png_grey_header(), png_rows(SPAN("\4\5\5\5\0\0"))), STATUS_MALFORMED,
                          "png.bad-filter", "row 2");
    /* Adam7 leaves passes 1, 6 and 7 of a picture of 2 by 2. */
    expect_sound(PNG(png_header(2, 2, 8, 0, 1), png_rows(SPAN("\0\x09\1\x09\2\x09\x09"))));

    struct bytes *stream = png_deflated(BLANK);
    expect_only_when_deep(grey_of_stream(bytes_cut(stream, bytes_size(stream) - 1)), STATUS_MALFORMED,
                          "png.corrupt-data", "before its Adler-32");
    put_u8(stream, 0);
    expect_only_when_deep(grey_of_stream(stream), STATUS_VALID, "png.padded-data", "1 bytes");
    stream->buffer.data[bytes_size(stream) - 2]++;
    expect_only_when_deep(grey_of_stream(stream), STATUS_MALFORMED, "png.corrupt-data", "fails its Adler-32");
    stream->buffer.data[1]++;
    expect_at_both_depths(grey_of_stream(stream), STATUS_MALFORMED, "png.corrupt-data", "zlib header");
}

Test(png, palette_indices_are_checked_after_each_filter)
{
    /* Each second row comes to the indices 1 and 1 under a first row of 0 and 1. */
    static const uint8_t second_rows[][3] = {{0, 1, 1}, {1, 1, 0}, {2, 1, 0}, {3, 1, 0}, {4, 1, 0}};
    for (size_t filter = 0; filter < COUNT_OF(second_rows); filter++) {
        struct bytes *rows = bytes_of(SPAN("\2\0\1"));
        put_span(rows, span_of(second_rows[filter], 3));
        expect_sound(PNG(png_indexed_header(), CHUNK("PLTE", "rgbRGB"), png_rows(bytes_span(rows))));
        rows->buffer.data[5]++;
        expect_only_when_deep(PNG(png_indexed_header(), CHUNK("PLTE", "rgbRGB"), png_rows(bytes_span(rows))),
                              STATUS_VALID, "png.index-beyond-palette",
                              "row 2 of the image data uses entry 2");
    }
    struct bytes *last_pixel_is_3 = png_rows(SPAN("\0\xAB"));
    expect_sound(PNG(png_header(3, 1, 2, 3, 0), CHUNK("PLTE", "rgbrgbrgb"), last_pixel_is_3));
    expect_deep(PNG(png_header(4, 1, 2, 3, 0), CHUNK("PLTE", "rgbrgbrgb"), last_pixel_is_3), STATUS_VALID,
                "png.index-beyond-palette", "entry 3");
}

Test(png, a_size_that_the_data_cannot_fill_is_found_at_once)
{
    expect_at_both_depths(PNG(png_header(INT32_MAX, INT32_MAX, 16, 6, 1), png_blank_rows()), STATUS_MALFORMED,
                          "png.wrong-data-size", "too few");
    struct bytes *zeros = bytes_new();
    put_repeated(zeros, 0, 4 * MIB);
    expect_sound(PNG(png_header(2047, 2048, 8, 0, 0), png_rows(bytes_span(zeros))));
}

Test(png, inflating_past_the_limits_is_an_error)
{
    struct bytes *zeros = bytes_new();
    put_repeated(zeros, 0, 64 * MIB + 1);
    expect_deep(PNG(png_header(1U << 18, 1U << 18, 8, 0, 0), png_chunk("IDAT", bytes_span(zeros))),
                STATUS_ERROR, "file.limit", "--deep inflates");
}

Test(png, every_cut_is_flagged)
{
    expect_every_cut_flagged(png_with_everything(), "a.png");
}

/* A changed chunk is only read if its CRC agrees, so the changes are sealed again. */
Test(png, flips_are_survived)
{
    struct bytes *sound = png_with_everything();
    expect_flips_survived(sound, "a.png", 300);
    uint64_t seed = 1;
    for (size_t start = 8, size = 0; start < bytes_size(sound); start += 12 + size) {
        size = load_be32(sound->buffer.data + start);
        for (unsigned round = 0; round < 10 && size; round++) {
            struct bytes *changed = bytes_of(bytes_span(sound));
            changed->buffer.data[start + 8 + random_next(&seed) % size] ^= 1 << random_next(&seed) % 8;
            patch_unsigned(changed, start + 8 + size, crc32(0, changed->buffer.data + start + 4, 4 + size),
                           4);
            expect_no_finding(check_bytes_deep(changed, "a.png"), "png.bad-crc");
        }
    }
}

/* Two equal rows of noise, in a stream that declares a window of 256 bytes. */
static struct bytes *with_small_window(uint32_t width)
{
    struct bytes *row = LITERAL("\0");
    put_random(row, width, 1);
    struct bytes *data = png_deflated(bytes_span(JOIN(row, row)));
    patch_unsigned(data, 0, 0x081D, 2);
    return PNG(png_header(width, 2, 8, 0, 0), png_chunk("IDAT", bytes_span(data)));
}

Test(png, a_match_keeps_within_the_declared_window)
{
    expect_sound(with_small_window(255));
    expect_message(check_bytes_deep(with_small_window(256), "a.png"), "png.corrupt-data",
                   "window of 256 bytes");
}
