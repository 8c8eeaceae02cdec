#include "tests/parsers/formats/gif/builders.h"
#include "tests/support/outcome.h"

static void expect_sound(const struct bytes *file)
{
    expect_clean(check_bytes(file, "a.gif"));
    expect_clean(check_bytes_deep(file, "a.gif"));
}

static void expect_at_both_depths(const struct bytes *file, enum status status, const char *id)
{
    expect_finding(check_bytes(file, "a.gif"), status, id);
    expect_finding(check_bytes_deep(file, "a.gif"), status, id);
}

/* In an image of 2 by 2. */
static void expect_of_codes(struct span codes, enum status status, const char *id, const char *part)
{
    struct bytes *file = GIF(gif_image(2, 2, codes));
    expect_clean(check_bytes(file, "a.gif"));
    const struct context *outcome = check_bytes_deep(file, "a.gif");
    expect_status(outcome, status);
    expect_message(outcome, id, part);
}

static struct bytes *without_global_table(const struct bytes *file)
{
    return bytes_replaced(file, SPAN("\xF0\1\0rgbRGB"), SPAN("\x70\0\0"));
}

Test(gif, a_file_gives_its_properties)
{
    const struct context *outcome = check_bytes_deep(gif_with_everything(), "a.gif");
    expect_clean(outcome);
    expect_identity(outcome, "image/gif", "89a", "fmt/4");
    static const char *const properties[][2] = {
        {"image.width", "100"},
        {"image.bits_per_sample", "1"},
        {"image.alpha", "true"},
        {"image.count", "2"},
        {"duration", "1"},
        {"gif.global_colors", "2"},
        {"gif.color_resolution", "8"},
        {"gif.background_index", "1"},
        {"gif.loop_count", "3"},
        {"gif.frames", "[\"2x2+0+0\",\"2x2+0+0\"]"},
        {"gif.delays", "[50,0]"},
        {"gif.disposals", "[2,0]"},
        {"gif.transparent_indices", "[1,-1]"},
        {"gif.plain_text", "[\"Hi\"]"},
        {"metadata.comments", "[\"a comment\"]"},
        {"icc.name", "\"Test profile\""},
        {"xmp.size", "10"},
    };
    for (size_t index = 0; index < COUNT_OF(properties); index++) {
        expect_property(outcome, properties[index][0], properties[index][1]);
    }
}

Test(gif, the_version_covers_the_blocks)
{
    const struct context *outcome =
        check_bytes(bytes_replaced(GIF(gif_small_image()), SPAN("89a"), SPAN("87a")), "a.gif");
    expect_clean(outcome);
    expect_identity(outcome, "image/gif", "87a", "fmt/3");
    expect_at_both_depths(bytes_replaced(GIF(gif_control(), gif_small_image()), SPAN("89a"), SPAN("87a")),
                          STATUS_VALID, "gif.wrong-version");
    expect_at_both_depths(bytes_replaced(GIF(gif_small_image()), SPAN("GIF89a"), SPAN("\0\0\0\0\0\0")),
                          STATUS_MALFORMED, "gif.bad-signature");
}

Test(gif, blocks_run_to_the_trailer)
{
    struct bytes *file = GIF(gif_small_image());
    expect_sound(file);
    expect_at_both_depths(bytes_cut(file, bytes_size(file) - 1), STATUS_MALFORMED, "gif.missing-trailer");
    expect_at_both_depths(GIF(gif_small_image(), bytes_of(SPAN("\0"))), STATUS_MALFORMED,
                          "gif.unknown-block");
    expect_at_both_depths(GIF(bytes_new()), STATUS_VALID, "gif.no-image");
    put_u8(file, 0);
    expect_at_both_depths(file, STATUS_VALID, "gif.trailing-data");
}

Test(gif, extensions_have_their_sizes)
{
    struct bytes *image = gif_small_image();
    expect_at_both_depths(GIF(gif_extension(0xF9, SPAN("\0\0\0"), SPAN("")), image), STATUS_MALFORMED,
                          "gif.bad-block-size");
    expect_at_both_depths(GIF(gif_extension(0xF9, SPAN("\0\0\0\0"), SPAN("a")), image), STATUS_MALFORMED,
                          "gif.bad-block-size");
    expect_at_both_depths(GIF(gif_extension(0xFF, SPAN("NETSCAPE2"), SPAN("")), image), STATUS_MALFORMED,
                          "gif.bad-block-size");
    expect_at_both_depths(GIF(gif_extension(0x01, SPAN(""), SPAN("")), image), STATUS_MALFORMED,
                          "gif.bad-block-size");
    expect_at_both_depths(GIF(gif_extension(0x2A, SPAN("new"), SPAN("")), image), STATUS_VALID,
                          "gif.unknown-extension");
    expect_at_both_depths(GIF(gif_control(), gif_control(), image), STATUS_VALID, "gif.repeated-control");
}

Test(gif, images_and_text_have_colors)
{
    struct bytes *text = GIF(gif_extension(0x01, SPAN("\0\0\0\0\x10\0\x08\0\x08\x08\0\1"), SPAN("Hi")));
    expect_sound(text);
    expect_at_both_depths(without_global_table(text), STATUS_INVALID, "gif.text-without-colors");
    struct bytes *colorless = without_global_table(GIF(gif_small_image()));
    expect_at_both_depths(colorless, STATUS_VALID, "gif.no-color-table");
    expect_sound(bytes_replaced(colorless, SPAN("\2\0\2\0\0\2"), SPAN("\2\0\2\0\x80rgbRGB\2")));
}

Test(gif, an_image_fits_its_screen_and_its_data)
{
    struct bytes *sound = GIF(gif_small_image());
    expect_sound(bytes_replaced(sound, SPAN(",\0"), SPAN(",\x62")));
    expect_at_both_depths(bytes_replaced(sound, SPAN(",\0"), SPAN(",\x63")), STATUS_VALID,
                          "gif.outside-screen");
    expect_at_both_depths(bytes_replaced(sound, SPAN("\2\0\2\0\0\2"), SPAN("\2\0\2\0\0\x0C")), STATUS_INVALID,
                          "gif.bad-code-size");
    expect_at_both_depths(bytes_replaced(sound, SPAN("\2\0\2\0\0\2"), SPAN("\2\0\2\0\0\1")), STATUS_INVALID,
                          "gif.bad-code-size");
    expect_at_both_depths(GIF(gif_image(65535, 65535, SPAN(GIF_CLEAR "\0" GIF_END))), STATUS_MALFORMED,
                          "gif.wrong-pixel-count");
}

Test(gif, the_codes_come_to_exactly_the_pixels)
{
    /* Code 6 is used as it is defined, which a repeated index leads to. */
    expect_sound(GIF(gif_image(2, 2, SPAN("\1\6" GIF_CLEAR GIF_CLEAR "\0" GIF_END))));
    expect_of_codes(SPAN(GIF_CLEAR "\0\7\0" GIF_END), STATUS_MALFORMED, "gif.corrupt-data", "code 7");
    expect_of_codes(SPAN(GIF_CLEAR "\6" GIF_END), STATUS_MALFORMED, "gif.corrupt-data", "code 6");
    expect_of_codes(SPAN(GIF_CLEAR "\0\6" GIF_END), STATUS_MALFORMED, "gif.wrong-pixel-count",
                    "after 3 of its 4");
    expect_of_codes(SPAN(GIF_CLEAR "\0\6\7" GIF_END), STATUS_MALFORMED, "gif.wrong-pixel-count", "more than");
    expect_of_codes(SPAN(GIF_CLEAR "\0\1\6\0\0\0\0\0\0\0\0\0\0" GIF_END), STATUS_MALFORMED,
                    "gif.wrong-pixel-count", "more than");
    expect_of_codes(SPAN(GIF_CLEAR "\0\1\6"), STATUS_VALID, "gif.untidy-data-end", "no end code");
    expect_of_codes(SPAN(GIF_CLEAR "\0\1\6" GIF_END "\0\0\0\0\0\0\0\0"), STATUS_VALID, "gif.untidy-data-end",
                    "follow");
    expect_of_codes(SPAN(GIF_CLEAR "\0\2\6" GIF_END), STATUS_VALID, "gif.index-beyond-table", "entry 2");
}

Test(gif, a_full_table_need_not_be_cleared)
{
    struct bytes *codes = bytes_of(SPAN(GIF_CLEAR));
    put_repeated(codes, 1, 100 * 100);
    put_string(codes, GIF_END);
    expect_sound(GIF(gif_image(100, 100, bytes_span(codes))));
}

Test(gif, every_cut_is_flagged)
{
    expect_every_cut_flagged(gif_with_everything(), "a.gif");
}

Test(gif, flips_are_survived)
{
    expect_flips_survived(gif_with_everything(), "a.gif", 1000);
    expect_flips_survived(GIF(gif_image(6, 6, SPAN(GIF_CLEAR "\0\6\7\x08\x09\x0A\x0B\x0C" GIF_END))), "a.gif",
                          1000);
}

static struct bytes *as_87a(const struct bytes *file)
{
    return bytes_replaced(file, SPAN("GIF89a"), SPAN("GIF87a"));
}

Test(gif, stray_bytes_after_an_image_are_ignored_in_87a_alone)
{
    struct bytes *file = GIF(gif_small_image(), LITERAL("\0x"), gif_small_image());
    expect_at_both_depths(as_87a(file), STATUS_VALID, "gif.stray-bytes");
    expect_property(check_bytes(as_87a(file), "a.gif"), "image.count", "2");
    expect_at_both_depths(file, STATUS_MALFORMED, "gif.unknown-block");
    expect_at_both_depths(as_87a(GIF(gif_small_image(), bytes_repeated(0, 512), gif_small_image())),
                          STATUS_MALFORMED, "gif.unknown-block");
    expect_at_both_depths(as_87a(GIF(gif_small_image(), LITERAL("x;noise"))), STATUS_MALFORMED,
                          "gif.unknown-block");
}
