#include "parsers/core/module.h"
#include "parsers/shared/exif/exif.h"
#include "tests/parsers/shared/exif/builders.h"
#include "tests/support/outcome.h"

/* Stands for a JPEG: it skips an identifier, and shows the summary as properties. */
static void validate_holder(struct context *context, struct reader *file)
{
    struct exif_summary summary;
    reader_skip(file, 6);
    exif_check(context, *file, &summary);
    property_printf(context, "summary", "%s %d %g %g %s %u %d", summary.version, summary.has_mandatory_tags,
                    summary.x_resolution, summary.y_resolution,
                    summary.resolution_unit ? summary.resolution_unit : "-", summary.orientation,
                    summary.has_thumbnail);
    property_boolean(context, "conforms", summary.has_mandatory_tags);
    property_text(context, "thumbnail", reader_peek(&summary.thumbnail, 100));
}

static const struct context *check_exif(const struct bytes *structure)
{
    static const struct module holder = {
        .name = "holder", .format = "Holder", .mime_types = "image/x-holder", .validate = validate_holder};
    struct bytes *file = bytes_of(SPAN("Exif\0\0"));
    put_bytes(file, structure);
    return check_bytes_with(file, "a", (struct examine_options){.as = &holder}, (struct host){0});
}

static const struct context *check_draft(struct draft *primary)
{
    return check_exif(ifds_build(primary, IFDS_LITTLE_ENDIAN));
}

static struct draft *camera(void)
{
    return exif_primary(draft_new(), exif_camera_settings());
}

static struct draft *with_thumbnail(struct draft *primary)
{
    primary->next = draft_segment(draft_new(), SPAN("small"));
    primary->next->offsets_tag = TAG_JPEG_INTERCHANGE_FORMAT;
    primary->next->sizes_tag = TAG_JPEG_INTERCHANGE_FORMAT_LENGTH;
    return primary;
}

Test(exif, camera_metadata_is_summarised_in_both_byte_orders)
{
    for (enum ifds_layout layout = IFDS_BIG_ENDIAN; layout <= IFDS_LITTLE_ENDIAN; layout++) {
        const struct context *outcome = check_exif(ifds_build(with_thumbnail(camera()), layout));
        cr_expect_eq(outcome->findings.count, 0, "%s", outcome_json(outcome));
        expect_property(outcome, "summary", "\"2.21 1 300 150.5 cm 6 1\"");
        expect_property(outcome, "thumbnail", "\"small\"");
        expect_property(outcome, "capture.make", "\"Pinhole\"");
        expect_property(outcome, "metadata.created", "\"2004-02-29T13:05:59\"");
        expect_property(outcome, "exif.f_number", "2.8");
        expect_property(outcome, "exif.exposure_bias", "-0.5");
    }
    expect_property(check_draft(draft_new()), "summary", "\" 0 0 0 - 0 0\"");
}

Test(exif, each_mandatory_tag_is_needed_for_the_profile)
{
    const uint16_t tags[] = {TAG_X_RESOLUTION, TAG_Y_RESOLUTION,     TAG_RESOLUTION_UNIT, TAG_EXIF_IFD,
                             TAG_EXIF_VERSION, TAG_FLASHPIX_VERSION, TAG_COLOR_SPACE};
    for (size_t index = 0; index < COUNT_OF(tags); index++) {
        struct draft *primary = exif_primary(draft_new(), draft_without(exif_camera_settings(), tags[index]));
        expect_property(check_draft(draft_without(primary, tags[index])), "conforms", "false");
    }
    struct draft *settings = DRAFT_SHORT(exif_camera_settings(), TAG_COLOR_SPACE, 2);
    expect_property(check_draft(exif_primary(draft_new(), settings)), "conforms", "false");
}

Test(exif, position_is_in_signed_degrees)
{
    struct draft *gps = draft_text(draft_new(), TAG_GPS_LATITUDE_REF, "S");
    DRAFT_SET(gps, TAG_GPS_LATITUDE, IFD_RATIONAL, 33, 1, 30, 1, 36, 1);
    draft_text(gps, TAG_GPS_LONGITUDE_REF, "E");
    DRAFT_SET(gps, TAG_GPS_LONGITUDE, IFD_RATIONAL, 151, 1, 15, 1, 0, 1);
    DRAFT_SET(gps, TAG_GPS_ALTITUDE, IFD_RATIONAL, 0, 0);
    const struct context *outcome = check_draft(draft_child(camera(), TAG_GPS_IFD, gps));
    expect_clean(outcome);
    expect_property(outcome, "exif.gps.latitude", "-33.51");
    expect_property(outcome, "exif.gps.longitude", "151.25");
    expect_property(outcome, "exif.gps.altitude", "absent");
}

Test(exif, damage_is_a_warning_and_a_slip_is_an_info)
{
    struct bytes *sound = ifds_build(camera(), IFDS_BIG_ENDIAN);
    for (size_t size = 0; size < bytes_size(sound); size++) {
        expect_finding(check_exif(bytes_cut(sound, size)), STATUS_VALID, "exif.damaged");
    }
    const struct context *outcome = check_draft(DRAFT_SHORT(camera(), TAG_ORIENTATION, 9));
    expect_clean(outcome);
    expect_message(outcome, "exif.irregular", "Exif: Orientation (274) in IFD 0 is 9");
}

Test(exif, cut_thumbnail_is_named)
{
    struct bytes *sound = ifds_build(with_thumbnail(camera()), IFDS_BIG_ENDIAN);
    const struct context *outcome = check_exif(bytes_cut(sound, bytes_size(sound) - 1));
    expect_finding(outcome, STATUS_VALID, "exif.thumbnail-outside");
    expect_property(outcome, "thumbnail", "absent");
}
