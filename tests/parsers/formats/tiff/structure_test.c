#include "tests/parsers/formats/tiff/checks.h"
#include "tests/parsers/shared/exif/builders.h"

static struct draft *document(void)
{
    struct draft *first =
        draft_child(exif_primary(tiff_rgb(), exif_camera_settings()), TAG_SUB_IFDS, tiff_palette());
    first->next = tiff_coded(16, 4, COMPRESSION_LZW, tiff_lzw_zeros(64));
    first->next->next = tiff_fax(16);
    first->next->next->next = tiff_coded(16, 4, COMPRESSION_ZLIB, tiff_deflate_zeros(64));
    return first;
}

Test(tiff_structure, every_layout_is_valid_and_no_cut_of_it_is)
{
    for (enum ifds_layout layout = 0; layout <= (IFDS_BIGTIFF | IFDS_LITTLE_ENDIAN); layout++) {
        struct bytes *file = ifds_build(document(), layout);
        const struct context *outcome = check_bytes_deep(file, "a.tif");
        cr_expect_eq(outcome->findings.count, 0, "%s", outcome_json(outcome));
        expect_property(outcome, "byte_order",
                        layout & IFDS_LITTLE_ENDIAN ? "\"little-endian\"" : "\"big-endian\"");
        expect_property(outcome, "image.count", "4");
        expect_property(outcome, "tiff.image_directories", "5");
        expect_property(outcome, "exif.f_number", "2.8");
        expect_every_cut_flagged(file, "a.tif");
    }
}

Test(tiff_structure, flips_are_survived)
{
    expect_flips_survived(ifds_build(document(), IFDS_LITTLE_ENDIAN), "a.tif", 300);
    expect_flips_survived(ifds_build(document(), IFDS_BIGTIFF), "a.tif", 200);
    expect_flips_survived(tiff_build(tiff_dng(tiff_mosaic())), "a.dng", 100);
}

Test(tiff_structure, required_fields_must_be_there)
{
    const uint16_t tags[] = {TAG_IMAGE_WIDTH, TAG_IMAGE_LENGTH, TAG_PHOTOMETRIC_INTERPRETATION,
                             TAG_TILE_WIDTH, TAG_TILE_LENGTH};
    for (size_t index = 0; index < COUNT_OF(tags); index++) {
        expect_finding(check_tiff(draft_without(tiff_tiled(), tags[index])), STATUS_INVALID,
                       "tiff.missing-field");
    }
    expect_message(check_tiff(tiff_blank(8, 4, 8, 1)), "tiff.missing-field", "StripOffsets");
    expect_message(check_tiff(draft_without(tiff_palette(), TAG_COLOR_MAP)), "tiff.missing-field",
                   "ColorMap");
    expect_clean(check_tiff(draft_without(draft_without(tiff_tiled(), TAG_COMPRESSION), TAG_X_RESOLUTION)));
}

Test(tiff_structure, sizes_must_make_sense)
{
    struct draft *spoiled[] = {
        DRAFT_SHORT(tiff_gray(), TAG_IMAGE_WIDTH, 0),
        DRAFT_SHORT(tiff_gray(), TAG_ROWS_PER_STRIP, 0),
        DRAFT_SHORT(tiff_gray(), TAG_BITS_PER_SAMPLE, 0),
        DRAFT_SHORT(tiff_tiled(), TAG_TILE_LENGTH, 0),
        DRAFT_SHORT(tiff_rgb(), TAG_BITS_PER_SAMPLE, 8, 8),
        DRAFT_SHORT(tiff_rgb(), TAG_PLANAR_CONFIGURATION, 3),
        DRAFT_SHORT(tiff_ycbcr(), TAG_YCBCR_SUB_SAMPLING, 0, 2),
    };
    for (size_t index = 0; index < COUNT_OF(spoiled); index++) {
        expect_finding(check_tiff_deep(spoiled[index]), STATUS_INVALID, "tiff.bad-geometry");
    }
    expect_status(check_tiff(DRAFT_SHORT(tiff_gray(), TAG_PLANAR_CONFIGURATION, 3)), STATUS_VALID);
    expect_status(check_tiff(DRAFT_SHORT(tiff_rgb(), TAG_BITS_PER_SAMPLE, 8)), STATUS_VALID);
}

Test(tiff_structure, colour_and_coding_must_fit_the_samples)
{
    struct draft *spoiled[] = {
        DRAFT_SHORT(tiff_gray(), TAG_PHOTOMETRIC_INTERPRETATION, PHOTOMETRIC_RGB),
        DRAFT_SHORT(tiff_gray(), TAG_PHOTOMETRIC_INTERPRETATION, 7),
        DRAFT_SHORT(tiff_palette(), TAG_COLOR_MAP, 0, 0, 0),
        DRAFT_SHORT(tiff_ycbcr(), TAG_YCBCR_COEFFICIENTS, 0, 1, 0),
    };
    for (size_t index = 0; index < COUNT_OF(spoiled); index++) {
        expect_finding(check_tiff(spoiled[index]), STATUS_INVALID, "tiff.bad-color");
    }
    expect_clean(check_tiff(DRAFT_SHORT(tiff_gray(), TAG_PHOTOMETRIC_INTERPRETATION, 40000)));

    expect_finding(check_tiff(DRAFT_SHORT(tiff_gray(), TAG_COMPRESSION, 0)), STATUS_INVALID,
                   "tiff.bad-coding");
    expect_finding(check_tiff(DRAFT_SHORT(tiff_gray(), TAG_COMPRESSION, 4)), STATUS_INVALID,
                   "tiff.bad-coding");
    struct draft *lzw = tiff_coded(8, 4, COMPRESSION_LZW, tiff_lzw_zeros(32));
    expect_finding(check_tiff(DRAFT_SHORT(lzw, TAG_PREDICTOR, 3)), STATUS_INVALID, "tiff.bad-coding");
    expect_clean(check_tiff(DRAFT_SHORT(tiff_gray(), TAG_PREDICTOR, 3)));
}

Test(tiff_structure, slips_that_readers_accept_are_warnings)
{
    struct draft *inconsistent[] = {
        DRAFT_SHORT(tiff_rgb(), TAG_PHOTOMETRIC_INTERPRETATION, PHOTOMETRIC_BLACK_IS_ZERO),
        DRAFT_SET(tiff_gray(), TAG_NEW_SUBFILE_TYPE, IFD_LONG, SUBFILE_MASK),
        DRAFT_SHORT(tiff_gray(), TAG_CELL_LENGTH, 4),
        DRAFT_SHORT(tiff_gray(), TAG_DOT_RANGE, 0, 256),
    };
    for (size_t index = 0; index < COUNT_OF(inconsistent); index++) {
        expect_finding(check_tiff(inconsistent[index]), STATUS_VALID, "tiff.inconsistent-fields");
    }
    expect_clean(check_tiff(DRAFT_SHORT(tiff_gray(), TAG_DOT_RANGE, 0, 255)));
    expect_finding(check_tiff(DRAFT_SHORT(tiff_gray(), TAG_COMPRESSION, 6)), STATUS_VALID, "tiff.old-jpeg");
    expect_finding(check_tiff(exif_primary(tiff_gray(), draft_new())), STATUS_VALID, "tiff.empty-exif");
    expect_finding(check_tiff(DRAFT_SHORT(tiff_gray(), TAG_IMAGE_WIDTH, 4)), STATUS_VALID,
                   "tiff.irregular-layout");
    expect_message(check_tiff(DRAFT_SHORT(tiff_tiled(), TAG_TILE_WIDTH, 15)), "tiff.irregular-layout",
                   "multiples");
    expect_clean(
        check_tiff(DRAFT_SHORT(tiff_gray(), TAG_IMAGE_LENGTH, 4))); /* a last strip with a spare row */
}

Test(tiff_structure, segments_must_be_enough_and_large_enough)
{
    expect_finding(check_tiff(DRAFT_SHORT(tiff_gray(), TAG_IMAGE_LENGTH, 6)), STATUS_MALFORMED,
                   "tiff.segment-too-small");
    expect_finding(check_tiff(DRAFT_SHORT(tiff_tiled(), TAG_IMAGE_WIDTH, 33)), STATUS_INVALID,
                   "tiff.segment-count");
    expect_clean(check_tiff(DRAFT_SHORT(tiff_tiled(), TAG_IMAGE_WIDTH, 32)));
    expect_finding(check_tiff(DRAFT_SHORT(tiff_gray(), TAG_STRIP_BYTE_COUNTS, 24)), STATUS_INVALID,
                   "tiff.segment-count");
    expect_finding(check_tiff(DRAFT_SHORT(tiff_rgb(), TAG_PLANAR_CONFIGURATION, 2)), STATUS_INVALID,
                   "tiff.segment-count");

    expect_clean(check_tiff(tiff_ycbcr()));
    expect_finding(check_tiff(DRAFT_SHORT(tiff_ycbcr(), TAG_YCBCR_SUB_SAMPLING, 2, 1)), STATUS_MALFORMED,
                   "tiff.segment-too-small");
    expect_clean(check_tiff(tiff_coded(128, 4, COMPRESSION_PACKBITS, tiff_packbits_zeros(512))));
    expect_finding(check_tiff(tiff_coded(128, 5, COMPRESSION_PACKBITS, tiff_packbits_zeros(512))),
                   STATUS_MALFORMED, "tiff.segment-too-small");
}

Test(tiff_structure, segments_must_lie_in_their_own_part_of_the_file)
{
    expect_finding(check_tiff(DRAFT_SHORT(tiff_gray(), TAG_STRIP_BYTE_COUNTS, 24, 17)), STATUS_MALFORMED,
                   "tiff.segment-outside");
    expect_message(check_tiff(DRAFT_SHORT(tiff_rgb(), TAG_STRIP_OFFSETS, 0)), "tiff.segment-misplaced",
                   "header");
    expect_finding(check_tiff(DRAFT_SHORT(tiff_rgb(), TAG_STRIP_OFFSETS, 20)), STATUS_MALFORMED,
                   "tiff.segment-misplaced");

    struct draft *first = tiff_gray();
    first->next = draft_segment(DRAFT_SHORT(draft_new(), TAG_COMPRESSION, 6), SPAN("thumbnail"));
    first->next->offsets_tag = TAG_JPEG_INTERCHANGE_FORMAT;
    first->next->sizes_tag = TAG_JPEG_INTERCHANGE_FORMAT_LENGTH;
    struct bytes *file = tiff_build(first);
    expect_clean(check_bytes(file, "a.tif"));
    expect_message(check_bytes(bytes_cut(file, bytes_size(file) - 1), "a.tif"), "tiff.segment-outside",
                   "JPEG stream");
}

Test(tiff_structure, only_tiles_may_be_left_out)
{
    struct draft *tiled = DRAFT_SET(tiff_tiled(), TAG_TILE_OFFSETS, IFD_LONG, 0, 0);
    expect_finding(check_tiff_deep(DRAFT_SHORT(tiled, TAG_TILE_BYTE_COUNTS, 0, 0)), STATUS_VALID,
                   "tiff.sparse");
    struct draft *strips = DRAFT_SHORT(tiff_gray(), TAG_STRIP_OFFSETS, 0, 0);
    expect_status(check_tiff(DRAFT_SHORT(strips, TAG_STRIP_BYTE_COUNTS, 0, 0)), STATUS_MALFORMED);

    struct draft *mixed = tiff_tiled();
    mixed->offsets_tag = TAG_STRIP_OFFSETS;
    mixed->sizes_tag = TAG_STRIP_BYTE_COUNTS;
    expect_finding(check_tiff(mixed), STATUS_INVALID, "tiff.strips-and-tiles");
}

Test(tiff_structure, a_stack_with_one_directory_is_counted_and_must_be_whole)
{
    static const char *const descriptions[] = {"ImageJ=1.53\nimages=3\n",
                                               "{\"shape\": [3, 5, 8], \"truncated\": true}"};
    for (size_t index = 0; index < COUNT_OF(descriptions); index++) {
        struct bytes *first = tiff_build(draft_text(tiff_gray(), TAG_IMAGE_DESCRIPTION, descriptions[index]));
        const struct context *whole = check_bytes(JOIN(first, bytes_repeated(1, 80)), "a.tif");
        expect_clean(whole);
        expect_property(whole, "image.count", "3");
        expect_finding(check_bytes(JOIN(first, bytes_repeated(1, 79)), "a.tif"), STATUS_MALFORMED,
                       "tiff.stack-cut");
        expect_finding(check_bytes(first, "a.tif"), STATUS_VALID, "tiff.inconsistent-fields");
    }
}
