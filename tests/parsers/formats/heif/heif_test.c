#include "tests/parsers/formats/jpeg2000/builders.h"
#include "tests/support/outcome.h"

#define FULL_BOX(type, ...) BOX(type, RAW("\0\0\0\0"), __VA_ARGS__)

/* A grey picture of 16 by 16, as libaom codes it. */
#define AV1_PICTURE SPAN("\x0A\x06\x18\x0C\xFF\xDB\x00\x80\x32\x0A\x18\x00\x00\x00\x50\x00\x00\x00\x00\x9C")

/* Item 1 is a grid of 1 by 1, whose tile is item 2. */
static struct bytes *avif_of(struct span picture)
{
    struct bytes *places = bytes_of(SPAN("\x44\0\0\2\0\1\0\0\0\1GRID\0\0\0\x08\0\2\0\0\0\1TILE"));
    put_u32(places, picture.size);
    struct bytes *file =
        JOIN(ftyp_of("avif", "avifmif1"),
             FULL_BOX("meta", FULL_BOX("hdlr", RAW("\0\0\0\0pict\0\0\0\0\0\0\0\0\0\0\0\0\0")),
                      FULL_BOX("pitm", RAW("\0\1")), FULL_BOX("iloc", places),
                      FULL_BOX("iinf", RAW("\0\2"), BOX("infe", RAW("\2\0\0\0\0\1\0\0grid\0")),
                               BOX("infe", RAW("\2\0\0\1\0\2\0\0av01\0"))),
                      FULL_BOX("iref", BOX("dimg", RAW("\0\1\0\1\0\2"))),
                      BOX("iprp",
                          BOX("ipco", FULL_BOX("ispe", RAW("\0\0\0\x10\0\0\0\x10")),
                              BOX("av1C", RAW("\x81\0\x0C\0"))),
                          FULL_BOX("ipma", RAW("\0\0\0\2\0\1\1\1\0\2\2\1\x82")))),
             BOX("mdat", RAW("\0\0\0\0\0\x10\0\x10"), bytes_of(picture)));
    size_t tile = bytes_size(file) - picture.size;
    patch_unsigned(file, offset_of(file, SPAN("GRID")), tile - 8, 4);
    patch_unsigned(file, offset_of(file, SPAN("TILE")), tile, 4);
    return file;
}

#define CHANGED(old, replacement) \
    check_bytes_deep(bytes_replaced(avif_of(AV1_PICTURE), SPAN(old), SPAN(replacement)), "a.avif")

Test(heif, a_grid_gives_its_properties_under_any_name)
{
    struct bytes *file = avif_of(AV1_PICTURE);
    const struct context *outcome = check_bytes_deep(file, "a.avif");
    expect_clean(outcome);
    expect_identity(outcome, "image/avif", NULL, "fmt/2062");
    expect_property(outcome, "image.tile_width", "16");
    expect_property(outcome, "image.chroma_subsampling", "\"4:2:0\"");
    expect_property(check_bytes(file, "a.mp4"), "image.width", "16");
    expect_every_cut_flagged(file, "a.avif");
    expect_finding(check_bytes(bytes_cut(file, bytes_size(file) - 1), "a.avif"), STATUS_MALFORMED,
                   "heif.data-past-end");
    put_repeated(file, 0, 9);
    expect_finding(check_bytes(file, "a.avif"), STATUS_VALID, "heif.trailing-data");
}

Test(heif, the_items_hold_together)
{
    expect_finding(CHANGED("pitm", "free"), STATUS_MALFORMED, "heif.missing-box");
    expect_finding(CHANGED("\x44\0\0\2", "\x34\0\0\2"), STATUS_MALFORMED, "heif.bad-field");
    expect_finding(CHANGED("\1\x82", "\1\x83"), STATUS_INVALID, "heif.bad-reference");
    expect_finding(CHANGED("av1C", "free"), STATUS_INVALID, "heif.incomplete-item");
    expect_finding(CHANGED("\0\x10\0\x10", "\0\x11\0\x10"), STATUS_INVALID, "heif.bad-grid");
    expect_finding(CHANGED("\0\0av01", "\0\1av01"), STATUS_WELL_FORMED, "heif.not-judged");
}

Test(heif, only_a_codec_accuses_the_data)
{
    expect_finding(check_bytes(avif_of(SPAN("\0\0\0\0")), "a.avif"), STATUS_MALFORMED, "framing.broken");
    expect_finding(CHANGED("pict", "abcd"), STATUS_VALID, "heif.not-decoded");
    /* A frame with no sequence header before it. */
    struct bytes *headless = avif_of(SPAN("\x32\4\x10\0\0\x80"));
    expect_clean(check_bytes(headless, "a.avif"));
    expect_finding(check_bytes_deep(headless, "a.avif"), STATUS_MALFORMED, "heif.corrupt-data");
}
