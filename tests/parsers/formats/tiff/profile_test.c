#include "tests/parsers/formats/tiff/checks.h"
#include "tests/parsers/shared/exif/builders.h"

static void expect_profile_until(struct draft *(*make)(void), const char *profile, uint16_t tag,
                                 uint64_t value)
{
    expect_profile(check_tiff(make()), profile);
    cr_expect_not(has_profile(check_tiff(DRAFT_SHORT(make(), tag, value)), profile), "%s", profile);
}

static struct draft *bilevel(void)
{
    return tiff_plain_segment(tiff_blank(8, 4, 1, PHOTOMETRIC_WHITE_IS_ZERO), 4);
}

static struct draft *cmyk(void)
{
    struct draft *image =
        DRAFT_SHORT(tiff_blank(2, 2, 8, PHOTOMETRIC_SEPARATED), TAG_BITS_PER_SAMPLE, 8, 8, 8, 8);
    return tiff_plain_segment(DRAFT_SHORT(image, TAG_SAMPLES_PER_PIXEL, 4), 16);
}

static struct draft *fax(void)
{
    return tiff_fax(8);
}

static struct draft *minimal_fax(void)
{
    struct draft *image = DRAFT_SHORT(DRAFT_SHORT(fax(), TAG_COMPRESSION, COMPRESSION_T4), TAG_FILL_ORDER, 2);
    return DRAFT_SET(image, TAG_T4_OPTIONS, IFD_LONG, 4);
}

static struct draft *photograph(void)
{
    return exif_primary(tiff_rgb(), exif_camera_settings());
}

static struct draft *electronic_photograph(void)
{
    struct draft *image = DRAFT_SET(photograph(), TAG_TIFF_EP_STANDARD_ID, IFD_BYTE, 1, 0, 0, 0);
    DRAFT_SHORT(DRAFT_SET(image, TAG_NEW_SUBFILE_TYPE, IFD_LONG, 0), TAG_PLANAR_CONFIGURATION, 1);
    draft_text(draft_text(draft_text(image, TAG_MODEL, "1"), TAG_SOFTWARE, "1"), TAG_COPYRIGHT, "none");
    draft_text(image, TAG_DATE_TIME, "2001:02:03 04:05:06");
    return draft_text(image, TAG_DATE_TIME_ORIGINAL, "2001:02:03 04:05:06");
}

static struct draft *map(void)
{
    struct draft *image = DRAFT_SET(tiff_gray(), TAG_MODEL_TIEPOINT, IFD_DOUBLE, 0, 0, 0, 0, 0, 0);
    draft_text(image, TAG_GEO_ASCII_PARAMS, "UTM 31|");
    return DRAFT_SHORT(image, TAG_GEO_KEY_DIRECTORY, 1, 1, 0, 2, 1026, TAG_GEO_ASCII_PARAMS, 7, 0, 3072, 0, 1,
                       32631);
}

Test(tiff_profile, each_holds_until_a_field_departs_from_it)
{
    expect_profile_until(bilevel, "Baseline bilevel (Class B)", TAG_COMPRESSION, COMPRESSION_T6);
    expect_profile_until(tiff_gray, "Baseline grayscale (Class G)", TAG_COMPRESSION, COMPRESSION_LZW);
    expect_profile_until(tiff_palette, "Baseline palette-color (Class P)", TAG_COMPRESSION, COMPRESSION_LZW);
    expect_profile_until(tiff_rgb, "Baseline RGB (Class R)", TAG_SAMPLE_FORMAT, 2);
    expect_profile_until(tiff_ycbcr, "Extension YCbCr (Class Y)", TAG_COMPRESSION, COMPRESSION_PACKBITS);
    expect_profile_until(fax, "TIFF-FX (Profile F)", TAG_IMAGE_WIDTH, 2592);
    expect_profile_until(minimal_fax, "TIFF-FX (Profile S)", TAG_FILL_ORDER, 1);
    expect_profile_until(cmyk, "TIFF/IT-CT/P1", TAG_ORIENTATION, 4);
    expect_profile_until(bilevel, "TIFF/IT-BP/P1", TAG_PHOTOMETRIC_INTERPRETATION, 1);
    expect_profile_until(photograph, "Exif", TAG_RESOLUTION_UNIT, 1);
    expect_profile_until(electronic_photograph, "TIFF/EP", TAG_ORIENTATION, 2);
    expect_profile_until(map, "GeoTIFF", TAG_MODEL_TIEPOINT, 0);
}

Test(tiff_profile, every_page_must_conform_but_no_thumbnail)
{
    struct draft *first = tiff_gray();
    first->next = tiff_rgb();
    cr_expect_eq(check_tiff(first)->identity.profile_count, 0);
    first = tiff_gray();
    first->next = DRAFT_SET(tiff_rgb(), TAG_NEW_SUBFILE_TYPE, IFD_LONG, SUBFILE_REDUCED);
    const struct context *outcome = check_tiff(first);
    expect_profile(outcome, "Baseline grayscale (Class G)");
    expect_property(outcome, "image.count", "1");
}

Test(tiff_profile, a_final_page_refers_to_other_files)
{
    for (uint64_t type = 0; type <= SUBFILE_IT_FINAL_PAGE; type += SUBFILE_IT_FINAL_PAGE) {
        struct draft *first = DRAFT_SET(bilevel(), TAG_NEW_SUBFILE_TYPE, IFD_LONG, type);
        first->next = DRAFT_SHORT(DRAFT_SHORT(cmyk(), TAG_STRIP_OFFSETS, 0), TAG_STRIP_BYTE_COUNTS, 0);
        const struct context *outcome = check_tiff(draft_text(first, TAG_IMAGE_DESCRIPTION, "page.fp"));
        expect_status(outcome, type ? STATUS_VALID : STATUS_MALFORMED);
        cr_expect_eq(has_profile(outcome, "TIFF/IT-FP"), type != 0);
    }
}

Test(tiff_profile, version_and_pronom_id_follow_the_fields)
{
    expect_identity(check_tiff(tiff_gray()), "image/tiff", "4.0", "fmt/353");
    expect_identity(check_tiff(tiff_palette()), "image/tiff", "5.0", "fmt/353");
    expect_identity(check_tiff(tiff_tiled()), "image/tiff", "6.0", "fmt/353");
    expect_identity(check_tiff(map()), "image/tiff", "6.0", "fmt/155");
    expect_identity(check_tiff(electronic_photograph()), "image/tiff", "6.0", "fmt/154");
    expect_identity(check_bytes(ifds_build(tiff_gray(), IFDS_BIGTIFF), "a.tif"), "image/tiff", "",
                    "fmt/1917");
    struct draft *settings =
        draft_bytes(exif_camera_settings(), TAG_EXIF_VERSION, IFD_UNDEFINED, SPAN("0220"));
    expect_identity(check_tiff(exif_primary(tiff_rgb(), settings)), "image/tiff", NULL, "x-fmt/387");
}

Test(tiff_profile, properties_describe_the_image)
{
    const struct context *outcome = check_tiff(exif_primary(tiff_ycbcr(), exif_camera_settings()));
    const char *const expected[][2] = {
        {"image.width", "8"},
        {"image.height", "4"},
        {"image.samples_per_pixel", "3"},
        {"image.bits_per_sample", "8"},
        {"image.color_space", "\"YCbCr\""},
        {"image.chroma_subsampling", "\"4:2:0\""},
        {"image.compression", "\"none\""},
        {"image.y_resolution", "150.5"},
        {"image.resolution_unit", "\"cm\""},
        {"image.orientation", "6"},
        {"image.alpha", "false"},
        {"capture.make", "\"Pinhole\""},
        {"tiff.reference_black_white", "[\"0/1\",\"255/1\",\"128/1\",\"255/1\",\"128/1\",\"255/1\"]"},
    };
    for (size_t index = 0; index < COUNT_OF(expected); index++) {
        expect_property(outcome, expected[index][0], expected[index][1]);
    }
    expect_property(check_tiff(tiff_tiled()), "image.tile_width", "16");
}

Test(tiff_profile, embedded_metadata_is_checked_and_does_not_spoil_the_image)
{
    const struct context *outcome =
        check_tiff(draft_bytes(tiff_gray(), TAG_XMP, IFD_BYTE, SPAN("<a><b></a>")));
    expect_status(outcome, STATUS_VALID);
    expect_property(outcome, "xmp.size", "10");
    cr_expect_not(is_clean(outcome));
    outcome = check_tiff(draft_bytes(tiff_gray(), TAG_ICC_PROFILE, IFD_UNDEFINED, SPAN("no profile")));
    expect_status(outcome, STATUS_VALID);
    cr_expect_not(is_clean(outcome));
}

Test(tiff_profile, geo_keys_must_resolve)
{
    expect_property(check_tiff(map()), "geotiff.projected_crs", "32631");
    expect_clean(check_tiff(map()));
    expect_finding(check_tiff(draft_text(map(), TAG_GEO_ASCII_PARAMS, "UTM")), STATUS_INVALID,
                   "tiff.bad-geo-keys");
    expect_finding(check_tiff(DRAFT_SHORT(map(), TAG_GEO_KEY_DIRECTORY, 1, 1, 0, 2, 1024, 0, 1, 1)),
                   STATUS_INVALID, "tiff.bad-geo-keys");
    expect_finding(
        check_tiff(DRAFT_SHORT(map(), TAG_GEO_KEY_DIRECTORY, 1, 1, 0, 2, 1025, 0, 1, 1, 1024, 0, 1, 1)),
        STATUS_VALID, "tiff.geo-keys-out-of-order");
}

Test(tiff_profile, dng_is_described_by_its_sensor_data)
{
    const struct context *outcome = check_bytes_deep(tiff_build(tiff_dng(tiff_mosaic())), "a.dng");
    expect_clean(outcome);
    expect_profile(outcome, "DNG");
    expect_identity(outcome, "image/tiff", NULL, "fmt/730");
    expect_property(outcome, "image.color_space", "\"CFA\"");
    expect_property(outcome, "dng.version", "\"1.4.0.0\"");
    expect_finding(check_tiff(tiff_dng(draft_without(tiff_mosaic(), TAG_CFA_PATTERN))), STATUS_INVALID,
                   "tiff.bad-dng");
    expect_finding(check_tiff(tiff_dng(DRAFT_SHORT(tiff_mosaic(), TAG_CFA_REPEAT_PATTERN_DIM, 2, 3))),
                   STATUS_INVALID, "tiff.bad-dng");
}

Test(tiff_profile, a_makers_raw_file_is_not_accused_unless_it_is_cut)
{
    /* The data is packed in the maker's own way, so it is smaller than its pixels. */
    struct draft *mosaic = DRAFT_SHORT(tiff_mosaic(), TAG_IMAGE_WIDTH, 12);
    struct draft *first = draft_without(tiff_dng(mosaic), TAG_DNG_VERSION);
    struct bytes *file = tiff_build(first);
    const char *const names[] = {"a.nef", "a.tif"};
    for (size_t index = 0; index < COUNT_OF(names); index++) {
        const struct context *outcome = check_bytes_deep(file, names[index]);
        expect_finding(outcome, STATUS_WELL_FORMED, "tiff.camera-raw");
        expect_identity(outcome, "image/x-nikon-nef", "", "fmt/202");
    }
    expect_status(check_bytes(bytes_cut(file, bytes_size(file) - 1), "a.nef"), STATUS_MALFORMED);
    expect_status(check_tiff(tiff_dng(DRAFT_SHORT(tiff_mosaic(), TAG_IMAGE_WIDTH, 12))), STATUS_MALFORMED);
}
