#include "tests/support/outcome.h"

#include <zlib.h>

/* A grey picture of 4 by 2. What is left out is empty, or raw data. */
struct psd_recipe {
    bool is_large;
    unsigned mode;
    struct span resources;
    struct span channel; /* of its one layer, if it has one */
    struct span blocks;
    struct span merged;
};

#define RAW_DATA SPAN("\0\0abcdefgh")
#define RLE_DATA SPAN("\0\1\0\2\0\5\xFDx\3wxyz")

static struct bytes *layers_of(struct psd_recipe recipe, size_t length_size)
{
    struct bytes *layers = bytes_of(SPAN("\0\1\0\0\0\0\0\0\0\0\0\0\0\2\0\0\0\4\0\1\0\0"));
    put_unsigned(layers, recipe.channel.size, length_size);
    put_span(layers, SPAN("8BIMnorm\xFF\0\0\0\0\0\0\x0C\0\0\0\0\0\0\0\0\3sky"));
    put_span(layers, recipe.channel);
    struct bytes *section = bytes_new();
    put_unsigned(section, bytes_size(layers), length_size);
    put_bytes(section, layers);
    put_u32(section, 0);
    put_span(section, recipe.blocks.size ? recipe.blocks : SPAN(""));
    return section;
}

static struct bytes *psd_of(struct psd_recipe recipe)
{
    size_t length_size = recipe.is_large ? 8 : 4;
    struct bytes *file = bytes_of(SPAN("8BPS"));
    put_u16(file, recipe.is_large ? 2 : 1);
    put_span(file, SPAN("\0\0\0\0\0\0\0\1\0\0\0\2\0\0\0\4\0\x08"));
    put_u16(file, recipe.mode ? recipe.mode : 1);
    put_u32(file, 0);
    put_u32(file, recipe.resources.size);
    put_span(file, recipe.resources.size ? recipe.resources : SPAN(""));
    struct bytes *section = recipe.channel.size ? layers_of(recipe, length_size) : bytes_of(SPAN(""));
    put_unsigned(file, bytes_size(section), length_size);
    put_bytes(file, section);
    put_span(file, recipe.merged.size ? recipe.merged : RAW_DATA);
    return file;
}

#define PSD(...) psd_of((struct psd_recipe){__VA_ARGS__})

static struct span zip_data(const char *pixels)
{
    uint8_t data[64] = {0, 2};
    uLongf size = sizeof data - 2;
    cr_assert_eq(compress(data + 2, &size, (const uint8_t *)pixels, strlen(pixels)), Z_OK);
    return bytes_span(bytes_of(span_of(data, 2 + size)));
}

Test(psd, each_compression_is_whole_until_it_is_cut)
{
    const struct span kinds[] = {RAW_DATA, RLE_DATA, zip_data("abcdefgh")};
    for (size_t index = 0; index < COUNT_OF(kinds); index++) {
        struct bytes *file =
            PSD(.channel = kinds[index], .merged = kinds[index],
                .resources = SPAN("8BIM\3\xED\0\0\0\0\0\x10\1\x2C\0\0\0\1\0\1\1\x2C\0\0\0\1\0\1"));
        const struct context *outcome = check_bytes_deep(file, "a.psd");
        expect_clean(outcome);
        expect_identity(outcome, "image/vnd.adobe.photoshop", "1", "x-fmt/92");
        expect_property(outcome, "psd.layer_names", "[\"sky\"]");
        expect_property(outcome, "image.x_resolution", "300");
        expect_finding(check_bytes(bytes_cut(file, bytes_size(file) - 1), "a.psd"), STATUS_MALFORMED,
                       "psd.truncated");
        expect_every_cut_flagged(file, "a.psd");
        expect_flips_survived(file, "a.psd", 300);
    }
}

Test(psd, a_large_document_has_wider_lengths)
{
    const struct context *outcome =
        check_bytes_deep(PSD(.is_large = true, .channel = SPAN("\0\1\0\0\0\2\0\0\0\2\xFDx\xFDy"),
                             .blocks = SPAN("8BIMLMsk\0\0\0\0\0\0\0\1x")),
                         "a.psb");
    expect_clean(outcome);
    expect_identity(outcome, NULL, "2", "fmt/996");
}

Test(psd, the_sections_hold_together)
{
    expect_finding(check_bytes(PSD(.mode = 5), "a.psd"), STATUS_MALFORMED, "psd.bad-header");
    expect_finding(check_bytes(PSD(.mode = 2), "a.psd"), STATUS_INVALID, "psd.bad-color-data");
    expect_finding(check_bytes(PSD(.resources = SPAN("8BIM\0\1\0\0\0\0\0\3ab")), "a.psd"), STATUS_MALFORMED,
                   "psd.bad-resource");
    expect_finding(
        check_bytes(bytes_replaced(PSD(.channel = RAW_DATA), SPAN("8BIM"), SPAN("\0\0\0\0")), "a.psd"),
        STATUS_MALFORMED, "psd.bad-layer");
    expect_finding(check_bytes(PSD(.channel = RAW_DATA, .blocks = SPAN("8BIMPatt\0\0\0\2x")), "a.psd"),
                   STATUS_VALID, "psd.bad-block");
    expect_finding(check_bytes(PSD(.merged = SPAN("\0\0abcdefghmore")), "a.psd"), STATUS_VALID,
                   "psd.trailing-data");
}

Test(psd, deep_unpacks_each_channel)
{
    const struct span faults[] = {SPAN("\0\1\0\2\0\2\xFDx\xFEy"), zip_data("abcdefg"), zip_data("abcdefghi")};
    for (size_t index = 0; index < COUNT_OF(faults); index++) {
        expect_clean(check_bytes(PSD(.channel = faults[index]), "a.psd"));
        expect_finding(check_bytes_deep(PSD(.channel = faults[index]), "a.psd"), STATUS_MALFORMED,
                       "psd.corrupt-data");
    }
}
