#include "tests/support/outcome.h"

/* A picture of 2 by 2. `tables` are the masks and the palette. */
static struct bytes *bmp_of(unsigned header_size, unsigned depth, unsigned compression, struct span tables,
                            struct span pixels)
{
    struct bytes *file = bytes_new();
    file->little_endian = true;
    size_t offset = 14 + header_size + tables.size;
    put_string(file, "BM");
    put_u64(file, offset + pixels.size);
    put_u32(file, offset);
    put_u32(file, header_size);
    put_unsigned(file, 2, header_size == 12 ? 2 : 4);
    put_unsigned(file, 2, header_size == 12 ? 2 : 4);
    put_u16(file, 1);
    put_u16(file, depth);
    if (header_size > 16) {
        put_u32(file, compression);
        put_u32(file, pixels.size);
        put_repeated(file, 0, header_size - 24);
    }
    put_span(file, tables);
    put_span(file, pixels);
    return file;
}

#define ROWS SPAN("rgbRGB..rgbRGB..")
#define PALETTE SPAN("rgb\0RGB\0")

static const struct context *check_runs(struct span runs)
{
    return check_bytes(bmp_of(40, 8, 1, PALETTE, runs), "a.bmp");
}

Test(bmp, each_header_gives_its_version)
{
    const struct {
        unsigned size;
        const char *puid;
    } headers[] = {{12, "fmt/115"},   {16, "x-fmt/270"}, {40, "fmt/116"},
                   {64, "x-fmt/270"}, {108, "fmt/118"},  {124, "fmt/119"}};
    for (size_t index = 0; index < COUNT_OF(headers); index++) {
        struct bytes *file = bmp_of(headers[index].size, 24, 0, SPAN(""), ROWS);
        const struct context *outcome = check_bytes_deep(file, "a.bmp");
        expect_clean(outcome);
        expect_identity(outcome, "image/bmp", NULL, headers[index].puid);
        expect_property(outcome, "image.height", "2");
        expect_every_cut_flagged(file, "a.bmp");
        expect_flips_survived(file, "a.bmp", 100);
    }
}

Test(bmp, the_fields_must_fit_together)
{
    expect_finding(check_bytes(bmp_of(40, 7, 0, PALETTE, ROWS), "a.bmp"), STATUS_MALFORMED, "bmp.bad-header");
    expect_finding(check_bytes(bmp_of(40, 8, 0, SPAN(""), ROWS), "a.bmp"), STATUS_MALFORMED,
                   "bmp.bad-offset");
    expect_finding(check_bytes(bmp_of(64, 1, 3, PALETTE, ROWS), "a.bmp"), STATUS_WELL_FORMED,
                   "bmp.unknown-kind");
    expect_finding(check_bytes(bmp_of(40, 24, 0, SPAN(""), span_first(ROWS, 14)), "a.bmp"), STATUS_VALID,
                   "bmp.untidy-end");
    expect_finding(check_bytes(bmp_of(40, 24, 0, SPAN(""), span_first(ROWS, 13)), "a.bmp"), STATUS_MALFORMED,
                   "bmp.truncated");
    struct bytes *longer = bmp_of(40, 24, 0, SPAN(""), ROWS);
    put_u8(longer, 0);
    expect_finding(check_bytes(longer, "a.bmp"), STATUS_VALID, "bmp.wrong-size");
}

Test(bmp, masks_divide_a_pixel)
{
    const struct context *outcome =
        check_bytes(bmp_of(40, 16, 3, SPAN("\0\xF8\0\0\xE0\7\0\0\x1F\0\0\0"), ROWS), "a.bmp");
    expect_clean(outcome);
    expect_property(outcome, "image.bits_per_sample", "6");
    expect_finding(check_bytes(bmp_of(40, 16, 3, SPAN("\0\xF8\0\0\xE0\7\0\0\x3F\0\0\0"), ROWS), "a.bmp"),
                   STATUS_INVALID, "bmp.bad-masks");
}

Test(bmp, runs_stay_in_the_picture)
{
    struct bytes *file = bmp_of(40, 8, 1, PALETTE, SPAN("\2\1\0\0\0\3\1\1\1\0\0\0\0\1"));
    expect_clean(check_bytes(file, "a.bmp"));
    expect_every_cut_flagged(file, "a.bmp");
    expect_finding(check_runs(SPAN("\5\1\0\1")), STATUS_MALFORMED, "bmp.bad-runs");
    expect_finding(check_runs(SPAN("\0\2\0\2\1\1\0\1")), STATUS_MALFORMED, "bmp.bad-runs");
    expect_finding(check_runs(SPAN("\2\1\0\0")), STATUS_MALFORMED, "bmp.bad-runs");
    expect_finding(check_runs(SPAN("\2\1\0\0\2\1")), STATUS_VALID, "bmp.untidy-end");
}

Test(bmp, an_embedded_image_is_checked_as_its_own_format)
{
    struct span png = SPAN("\211PNG\15\12\32\12"
                           "\0\0\0\15IH\104R\0\0\0\2\0\0\0\2\10\0\0\0\0W\335R\370"
                           "\0\0\0\13I\104\101T\170\234\143\140\0\1\0\0\6\0\1\376\214\147\310"
                           "\0\0\0\0I\105N\104\256\102\140\202");
    expect_clean(check_bytes_deep(bmp_of(124, 0, 5, SPAN(""), png), "a.bmp"));
    expect_finding(check_bytes(bmp_of(124, 0, 5, SPAN(""), span_first(png, 50)), "a.bmp"), STATUS_MALFORMED,
                   "bmp.bad-embedded-image");
    expect_finding(check_bytes(bmp_of(124, 0, 4, SPAN(""), png), "a.bmp"), STATUS_MALFORMED,
                   "bmp.bad-embedded-image");
}
