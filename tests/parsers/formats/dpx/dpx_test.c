#include "tests/support/outcome.h"

#define DATA_START 2048
#define TOTAL_SIZE_FIELD 16
#define ELEMENT_FIELDS 780
#define ELEMENT_SIZE 72

/* What is left out is that of one RGB element of 5 by 3 pixels and 10 bits. */
struct dpx_recipe {
    bool little_endian;
    unsigned width;
    unsigned descriptor;
    unsigned depth;
    unsigned packing;
    unsigned encoding;
    unsigned line_padding;
    unsigned image_padding;
    unsigned more_elements;
    unsigned size; /* of each element's data */
};

static struct bytes *dpx_of(struct dpx_recipe recipe)
{
    struct bytes *file = bytes_new();
    file->little_endian = recipe.little_endian;
    put_u32(file, 0x53445058);
    put_u32(file, DATA_START);
    put_string(file, "V2.0");
    put_repeated(file, 0, DATA_START - bytes_size(file));
    patch_unsigned(file, 770, 1 + recipe.more_elements, 2);
    patch_unsigned(file, 772, recipe.width ? recipe.width : 5, 4);
    patch_unsigned(file, 776, 3, 4);
    for (unsigned index = 0; index <= recipe.more_elements; index++) {
        size_t element = ELEMENT_FIELDS + ELEMENT_SIZE * index;
        patch_unsigned(file, element + 20, (recipe.descriptor ? recipe.descriptor : 50) + index, 1);
        patch_unsigned(file, element + 23, recipe.depth ? recipe.depth : 10, 1);
        patch_unsigned(file, element + 24, recipe.packing, 2);
        patch_unsigned(file, element + 26, recipe.encoding, 2);
        patch_unsigned(file, element + 28, bytes_size(file), 4);
        patch_unsigned(file, element + 32, recipe.line_padding, 4);
        patch_unsigned(file, element + 36, recipe.image_padding, 4);
        put_repeated(file, 0x44, recipe.size);
    }
    patch_unsigned(file, TOTAL_SIZE_FIELD, bytes_size(file), 4);
    return file;
}

#define DPX(...) dpx_of((struct dpx_recipe){__VA_ARGS__})

static const struct context *check_changed(struct bytes *file, size_t offset, uint64_t value, size_t width)
{
    patch_unsigned(file, offset, value, width);
    return check_bytes(file, "a.dpx");
}

Test(dpx, each_layout_needs_exactly_its_bytes)
{
    const struct dpx_recipe recipes[] = {
        {.packing = 1, .size = 60},
        {.packing = 2, .size = 60, .little_endian = true},
        {.width = 16, .size = 180},
        {.depth = 12, .size = 72},
        {.depth = 12, .packing = 1, .size = 96},
        {.depth = 8, .size = 48},
        {.depth = 16, .size = 96},
        {.depth = 32, .size = 180},
        {.depth = 1, .descriptor = 6, .width = 33, .size = 24},
        {.descriptor = 100, .packing = 1, .width = 6, .size = 48},
        {.packing = 1, .line_padding = 4, .image_padding = 8, .size = 80},
        {.descriptor = 1, .more_elements = 2, .depth = 8, .size = 24},
    };
    for (size_t index = 0; index < COUNT_OF(recipes); index++) {
        struct bytes *file = dpx_of(recipes[index]);
        expect_clean(check_bytes_deep(file, "a.dpx"));
        for (size_t lost = 1; lost <= 24; lost++) {
            expect_finding(check_bytes(bytes_cut(file, bytes_size(file) - lost), "a.dpx"), STATUS_MALFORMED,
                           "dpx.truncated");
        }
    }
}

Test(dpx, the_headers_give_their_properties)
{
    struct bytes *file = DPX(.packing = 1, .size = 60);
    memcpy(file->buffer.data + 136, "2020:01:02:03:04:05:Z", 21);
    memcpy(file->buffer.data + 1664, "0102031234567890", 16);
    patch_unsigned(file, 1724, 0x41C00000, 4);
    const struct context *outcome = check_changed(file, 1920, 0x01020324, 4);
    expect_identity(outcome, "image/x-dpx", "2.0", "fmt/541");
    expect_property(outcome, "image.width", "5");
    expect_property(outcome, "dpx.packing", "\"filled A\"");
    expect_property(outcome, "metadata.created", "\"2020-01-02T03:04:05\"");
    expect_property(outcome, "dpx.film.edge_code", "\"01 02 123456 7890 03\"");
    expect_property(outcome, "dpx.film.frame_rate", "24");
    expect_property(outcome, "dpx.television.timecode", "\"01:02:03:24\"");
}

Test(dpx, what_writers_get_wrong_is_a_warning)
{
    expect_finding(check_bytes(DPX(.descriptor = 6, .packing = 1, .size = 20), "a.dpx"), STATUS_VALID,
                   "dpx.missing-padding");
    expect_finding(check_bytes(DPX(.descriptor = 6, .packing = 1, .size = 19), "a.dpx"), STATUS_MALFORMED,
                   "dpx.truncated");
    expect_finding(check_changed(DPX(.size = 60), TOTAL_SIZE_FIELD, 9999, 4), STATUS_VALID,
                   "dpx.wrong-file-size");
    expect_finding(check_changed(DPX(.size = 60), 8, 'v', 1), STATUS_VALID, "dpx.odd-field");
    expect_finding(check_changed(DPX(.size = 60), ELEMENT_FIELDS + 28, 0, 4), STATUS_VALID, "dpx.odd-field");
}

Test(dpx, broken_fields_are_malformed)
{
    expect_finding(check_changed(DPX(.size = 60), 0, 0, 4), STATUS_MALFORMED, "dpx.bad-signature");
    expect_finding(check_changed(DPX(.size = 60), 770, 9, 2), STATUS_MALFORMED, "dpx.bad-header");
    expect_finding(check_bytes(DPX(.depth = 9, .size = 60), "a.dpx"), STATUS_MALFORMED, "dpx.bad-header");
    expect_finding(check_changed(DPX(.size = 60), ELEMENT_FIELDS + 28, 100, 4), STATUS_MALFORMED,
                   "dpx.bad-offset");
    expect_finding(check_bytes(DPX(.descriptor = 1, .more_elements = 1, .size = 8), "a.dpx"),
                   STATUS_MALFORMED, "dpx.bad-offset");
}

Test(dpx, what_cannot_be_measured_is_well_formed_until_it_is_cut)
{
    struct bytes *runs = DPX(.encoding = 1, .size = 12);
    expect_finding(check_bytes(runs, "a.dpx"), STATUS_WELL_FORMED, "dpx.unknown-layout");
    expect_every_cut_flagged(runs, "a.dpx");
    expect_finding(check_changed(DPX(.size = 60), 660, 7, 4), STATUS_WELL_FORMED, "dpx.encrypted");
    expect_flips_survived(DPX(.descriptor = 1, .more_elements = 2, .size = 24), "a.dpx", 500);
}

Test(dpx, a_lost_block_is_told_from_black)
{
    const struct {
        unsigned width;
        size_t start;
        size_t size;
        bool is_lost;
    } cases[] = {{2000, 8192, 4096, true},
                 {2000, 8192, DATA_START + 24000 - 8192, true},
                 {2000, 8100, 5000, false},
                 {2000, 8192, 5000, false},
                 {1536, 8192, 12288, false}};
    for (size_t index = 0; index < COUNT_OF(cases); index++) {
        struct bytes *file = DPX(.packing = 1, .width = cases[index].width, .size = 12 * cases[index].width);
        memset(file->buffer.data + cases[index].start, 0, cases[index].size);
        cr_expect_eq(find_finding(check_bytes_deep(file, "a.dpx"), "sector.zeroed") != NULL,
                     cases[index].is_lost, "case %zu", index);
    }
}
