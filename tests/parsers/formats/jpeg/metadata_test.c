#include "parsers/identify/registry.h"
#include "tests/parsers/formats/jpeg/expect.h"
#include "tests/parsers/shared/exif/builders.h"
#include "tests/parsers/shared/icc/builders.h"

#define THUMBNAIL_POSITION 56

/* An orientation of 6 in the first directory, and a thumbnail in the second. */
static struct bytes *exif_segment(const struct bytes *thumbnail)
{
    struct bytes *tiff = RAW("MM\0*\0\0\0\x08"
                             "\0\1\1\x12\0\3\0\0\0\1\0\6\0\0\0\0\0\x1A"
                             "\0\2\2\1\0\4\0\0\0\1");
    put_u32(tiff, THUMBNAIL_POSITION);
    put_span(tiff, SPAN("\2\2\0\4\0\0\0\1"));
    put_u32(tiff, bytes_size(thumbnail));
    put_u32(tiff, 0);
    put_bytes(tiff, thumbnail);
    return jpeg_named_segment(MARKER_APP1, SPAN("Exif\0\0"), tiff);
}

static struct bytes *profile_part(uint8_t number, uint8_t count, struct span content)
{
    const uint8_t numbers[] = {number, count};
    return jpeg_named_segment(MARKER_APP2, SPAN("ICC_PROFILE\0"),
                              JPEG_PARTS(bytes_of(span_of(numbers, 2)), bytes_of(content)));
}

static struct bytes *spiff_header(unsigned width, unsigned compression)
{
    struct bytes *fields = RAW("\1\0\0\1\0\0\0\x10");
    put_u32(fields, width);
    put_span(fields, SPAN("\x08\x08"));
    put_u8(fields, compression);
    put_span(fields, SPAN("\1\0\x48\0\0\0\x60\x80\0"));
    return jpeg_named_segment(MARKER_APP8, SPAN("SPIFF\0"), fields);
}

static struct bytes *spiff_end(void)
{
    return SEGMENT(MARKER_APP8, "\0\0\0\1\xFF\xD8");
}

/* A picture whose index lists a second one straight after it. */
static struct bytes *first_of_two_pictures(void)
{
    struct bytes *index = RAW("MM\0*\0\0\0\x08\0\1\xB0\2\0\7\0\0\0\x20\0\0\0\x1A\0\0\0\0");
    put_repeated(index, 0, 24);
    put_span(index, SPAN("HERE\0\0\0\0"));
    struct bytes *file = JFIF(jpeg_named_segment(MARKER_APP2, SPAN("MPF\0"), index), jpeg_flat_picture());
    patch_unsigned(file, offset_of(file, SPAN("HERE")), bytes_size(file) - offset_of(file, SPAN("MM\0*")), 4);
    return file;
}

static struct bytes *picture_of_components(struct span components)
{
    struct bytes *picture = JPEG_PARTS(jpeg_flat_tables(), jpeg_frame_header(SOF(0), 8, 16, 16, components));
    for (size_t index = 0; index < components.size; index += 3) {
        const uint8_t header[] = {1, components.data[index], 0, 0, 63, 0};
        put_bytes(picture, JPEG_PARTS(jpeg_segment(MARKER_SOS, span_of(header, sizeof header)), RAW("\0")));
    }
    return picture;
}

Test(jpeg_metadata, jfif_gives_version_density_and_thumbnails)
{
    struct bytes *thumbnails =
        JPEG_PARTS(SEGMENT(MARKER_APP0, "JFXX\0\x13\2\1rgbrgb"),
                   jpeg_named_segment(MARKER_APP0, SPAN("JFXX\0\x10"), BARE_JPEG(jpeg_flat_picture())));
    const struct context *outcome = check_jpeg(
        BARE_JPEG(SEGMENT(MARKER_COM, "first"), jpeg_jfif_header(), thumbnails, jpeg_flat_picture()));
    expect_clean(outcome);
    expect_identity(outcome, "image/jpeg", "1.02", "fmt/44");
    expect_property(outcome, "image.x_resolution", "300");
    expect_property(outcome, "image.y_resolution", "150");
    expect_property(outcome, "image.resolution_unit", "\"inch\"");
    expect_property(outcome, "metadata.comments", "[\"first\"]");
    expect_property(outcome, "jpeg.thumbnails", "[\"2x1 RGB\",\"JPEG\"]");
    expect_jpeg(JFIF(SEGMENT(MARKER_APP0, "JFXX\0\x13\2\1rgb"), jpeg_flat_picture()), STATUS_VALID,
                "jpeg.bad-thumbnail", "takes 6 bytes");
}

Test(jpeg_metadata, faults_of_the_file_header_are_warnings)
{
    expect_jpeg(BARE_JPEG(jpeg_flat_picture()), STATUS_VALID, "jpeg.no-file-header", "first segment");
    expect_identity(check_jpeg(BARE_JPEG(jpeg_flat_picture())), "image/jpeg", "", "fmt/41");
    expect_jpeg(BARE_JPEG(jpeg_flat_tables(), jpeg_jfif_header(), jpeg_flat_picture()), STATUS_VALID,
                "jpeg.misplaced-file-header", "JFIF");
    expect_jpeg(JFIF(spiff_header(16, 5), jpeg_flat_picture()), STATUS_VALID, "jpeg.misplaced-file-header",
                "SPIFF");
    expect_jpeg(BARE_JPEG(SEGMENT(MARKER_APP0, "JFIF\0\1\2"), jpeg_flat_picture()), STATUS_VALID,
                "jpeg.bad-file-header", "7 of its 14");
    expect_jpeg(BARE_JPEG(SEGMENT(MARKER_APP0, "JFIF\0\2\0\3\0\1\0\1\0\0"), jpeg_flat_picture()),
                STATUS_VALID, "jpeg.bad-file-header", "unit 3");
    expect_jpeg(JFIF(SEGMENT(MARKER_APP14, "Adobe\0d\0\0\0\0\3"), jpeg_flat_picture()), STATUS_VALID,
                "jpeg.bad-file-header", "transform is 3");
}

Test(jpeg_metadata, the_color_space_follows_the_conventions)
{
    struct bytes *three = picture_of_components(SPAN("\1\x11\0\2\x11\0\3\x11\0"));
    struct bytes *four = picture_of_components(SPAN("\1\x11\0\2\x11\0\3\x11\0\4\x11\0"));
    struct bytes *untransformed = SEGMENT(MARKER_APP14, "Adobe\0d\0\0\0\0\0");
    expect_sound_jpeg(BARE_JPEG(untransformed, three));
    expect_profile(check_jpeg(BARE_JPEG(untransformed, three)), "Adobe JPEG");
    expect_property(check_jpeg(BARE_JPEG(untransformed, three)), "image.color_space", "\"RGB\"");
    expect_property(check_jpeg(JFIF(three)), "image.color_space", "\"YCbCr\"");
    expect_property(check_jpeg(BARE_JPEG(picture_of_components(SPAN("R\x11\0G\x11\0B\x11\0")))),
                    "image.color_space", "\"RGB\"");
    expect_property(check_jpeg(BARE_JPEG(untransformed, four)), "image.color_space", "\"CMYK\"");
    expect_property(check_jpeg(BARE_JPEG(SEGMENT(MARKER_APP14, "Adobe\0d\0\0\0\0\2"), four)),
                    "image.color_space", "\"YCCK\"");
    expect_jpeg(JFIF(picture_of_components(SPAN("\1\x11\0\2\x11\0"))), STATUS_VALID,
                "jpeg.unknown-color-space", "2 components");
}

Test(jpeg_metadata, exif_gives_the_identity_where_it_comes_first)
{
    struct bytes *tiff = ifds_build(exif_primary(draft_new(), exif_camera_settings()), IFDS_LITTLE_ENDIAN);
    struct bytes *exif = jpeg_named_segment(MARKER_APP1, SPAN("Exif\0\0"), tiff);
    const struct context *outcome = check_jpeg(BARE_JPEG(exif, jpeg_flat_picture()));
    expect_clean(outcome);
    expect_identity(outcome, "image/jpeg", "2.21", "fmt/645");
    expect_profile(outcome, "Exif");
    expect_property(outcome, "image.resolution_unit", "\"cm\"");
    outcome = check_jpeg(JFIF(exif, jpeg_flat_picture()));
    expect_identity(outcome, "image/jpeg", "1.02", "fmt/44");
    expect_property(outcome, "image.resolution_unit", "\"inch\"");
}

Test(jpeg_metadata, faulty_exif_or_xmp_leaves_the_picture_valid_and_decoded)
{
    struct bytes *thumbnail = BARE_JPEG(jpeg_flat_picture());
    const struct context *outcome =
        check_jpeg(BARE_JPEG(exif_segment(thumbnail), jpeg_jfif_header(), jpeg_flat_picture()));
    expect_clean(outcome);
    expect_property(outcome, "image.orientation", "6");
    struct bytes *cut_thumbnail = exif_segment(bytes_cut(thumbnail, 100));
    expect_jpeg(JFIF(cut_thumbnail, jpeg_flat_picture()), STATUS_VALID, "jpeg.bad-thumbnail",
                "Exif thumbnail");
    expect_finding(decode_jpeg(JFIF(cut_thumbnail, jpeg_flat_picture(), RAW("more than the blocks need"))),
                   STATUS_MALFORMED, "jpeg.corrupt-data");

    outcome = check_jpeg(JFIF(SEGMENT(MARKER_APP1, "Exif\0\0MM\0*\x7F\0\0\0"), jpeg_flat_picture()));
    expect_status(outcome, STATUS_VALID);
    cr_expect(!is_clean(outcome));
    expect_jpeg(JFIF(SEGMENT(MARKER_APP1, "http://ns.adobe.com/xap/1.0/\0<a>"), jpeg_flat_picture()),
                STATUS_VALID, "xmp.not-well-formed", "inside");
    outcome = check_jpeg(
        JFIF(SEGMENT(MARKER_APP1, "http://ns.adobe.com/xap/1.0/\0<rdf:RDF/>"), jpeg_flat_picture()));
    expect_clean(outcome);
    expect_property(outcome, "jpeg.xmp_offset", "53");
}

Test(jpeg_metadata, a_profile_is_joined_from_its_parts_in_any_order)
{
    struct span profile = bytes_span(icc_profile("GRAY"));
    struct bytes *first = profile_part(1, 2, span_first(profile, 100));
    struct bytes *second = profile_part(2, 2, span_from(profile, 100));
    const struct context *outcome = check_jpeg(JFIF(second, first, jpeg_flat_picture()));
    expect_clean(outcome);
    expect_property(outcome, "icc.name", "\"Test profile\"");
    expect_sound_jpeg(JFIF(profile_part(1, 1, profile), jpeg_flat_picture()));
    expect_jpeg(JFIF(first, jpeg_flat_picture()), STATUS_VALID, "jpeg.bad-profile-segments",
                "1 of the colour profile's 2");
    expect_jpeg(JFIF(first, first, jpeg_flat_picture()), STATUS_VALID, "jpeg.bad-profile-segments", "repeat");
    expect_jpeg(JFIF(profile_part(0, 0, profile), jpeg_flat_picture()), STATUS_VALID,
                "jpeg.bad-profile-segments", "part 0");
    expect_jpeg(JFIF(profile_part(1, 1, bytes_span(icc_profile("CMYK"))), jpeg_flat_picture()), STATUS_VALID,
                "jpeg.bad-profile-segments", "4 channels");
}

Test(jpeg_metadata, spiff_agrees_with_its_picture)
{
    struct bytes *thumbnail = SEGMENT(MARKER_APP8, "\0\0\0\5\0\0\0\0\0\2\0\3\x0A\x08\0\0");
    const struct context *outcome =
        decode_jpeg(BARE_JPEG(spiff_header(16, 5), thumbnail, spiff_end(), jpeg_flat_picture()));
    expect_clean(outcome);
    expect_identity(outcome, "image/jpeg", "1.00", "fmt/112");
    expect_profile(outcome, "SPIFF");
    expect_property(outcome, "image.x_resolution", "96.5");
    expect_property(outcome, "jpeg.thumbnails", "[\"3x2 RGB\"]");
    expect_jpeg(BARE_JPEG(spiff_header(17, 5), spiff_end(), jpeg_flat_picture()), STATUS_VALID,
                "jpeg.bad-file-header", "17x16");
    expect_jpeg(BARE_JPEG(spiff_header(16, 5), jpeg_flat_picture()), STATUS_VALID, "jpeg.bad-file-header",
                "no end entry");
    expect_jpeg(BARE_JPEG(spiff_header(16, 3), spiff_end(), RAW("fax codes")), STATUS_WELL_FORMED,
                "jpeg.foreign-coding", "bi-level");
}

Test(jpeg_metadata, data_after_the_end_is_noted)
{
    struct bytes *picture = JFIF(jpeg_flat_picture());
    struct bytes *more = bytes_new();
    put_repeated(more, 'x', 100);
    expect_no_finding(check_jpeg(picture), "jpeg.trailing-data");
    expect_jpeg(JPEG_PARTS(picture, more), STATUS_VALID, "jpeg.trailing-data", "100 bytes");
    expect_sound_jpeg(JPEG_PARTS(picture, more, picture));
    expect_jpeg(JPEG_PARTS(picture, more, RAW("\xFF\xD9")), STATUS_VALID, "jpeg.early-end-marker",
                "second end marker");
}

Test(jpeg_metadata, further_pictures_are_checked)
{
    struct bytes *first = first_of_two_pictures();
    struct bytes *second = BARE_JPEG(jpeg_flat_picture());
    const struct context *outcome = decode_jpeg(JPEG_PARTS(first, second));
    expect_clean(outcome);
    expect_no_finding(outcome, "jpeg.trailing-data");
    expect_profile(outcome, "MPF");
    expect_property(outcome, "image.count", "2");
    expect_jpeg(first, STATUS_VALID, "jpeg.bad-picture-index", "picture 2");
    expect_jpeg(bytes_replaced(first, SPAN("MM\0*"), SPAN("MM\0+")), STATUS_VALID, "jpeg.bad-picture-index",
                "TIFF directory");
    expect_jpeg(JPEG_PARTS(first, bytes_cut(second, 90)), STATUS_INVALID, "jpeg.bad-further-picture",
                "picture 2: the data ends");
    expect_finding(
        decode_jpeg(JPEG_PARTS(first, BARE_JPEG(jpeg_flat_picture(), RAW("more than the blocks need")))),
        STATUS_INVALID, "jpeg.bad-further-picture");
}

static void validate_inside(struct context *context, struct reader *file)
{
    struct embedding embedding = {.label = "inner"};
    file->little_endian = true;
    struct reader inner = reader_slice(file, 3, reader_size(file) - 6);
    embedding_begin(context, &embedding);
    registry_find_module("jpeg")->validate(context, &inner);
    embedding_end(context);
    property_unsigned(context, "arena", context->arena.used);
}

Test(jpeg_metadata, a_stream_can_be_checked_inside_another_file)
{
    static const struct module outer = {
        .format = "Outer", .mime_types = "test/outer", .validate = validate_inside};
    struct examine_options options = {.as = &outer, .deep = true};
    struct bytes *streams[] = {
        BARE_JPEG(profile_part(1, 1, bytes_span(icc_profile("GRAY"))), jpeg_flat_picture()),
        jpeg_photo((struct photo){.side = 24, .is_progressive = true})};
    for (size_t index = 0; index < COUNT_OF(streams); index++) {
        const struct context *outcome = check_bytes_with(JPEG_PARTS(RAW("abc"), streams[index], RAW("def")),
                                                         "a", options, (struct host){0});
        cr_expect_eq(outcome->findings.count, 0, "%s", outcome_json(outcome));
        expect_property(outcome, "arena", "0");
    }
}

Test(jpeg_metadata, flips_are_survived)
{
    struct span profile = bytes_span(icc_profile("GRAY"));
    struct bytes *xmp =
        SEGMENT(MARKER_APP1,
                "http://ns.adobe.com/xap/1.0/\0<r:RDF xmlns:r='r'><r:D a='&#38;'><b>c</b></r:D></r:RDF>");
    expect_flips_survived(JFIF(exif_segment(BARE_JPEG(jpeg_flat_picture())), xmp,
                               profile_part(1, 2, span_first(profile, 9)),
                               profile_part(2, 2, span_from(profile, 9)), jpeg_flat_picture()),
                          "a.jpg", 1000);
    expect_flips_survived(JPEG_PARTS(first_of_two_pictures(), BARE_JPEG(jpeg_flat_picture())), "a.jpg", 500);
    expect_flips_survived(BARE_JPEG(spiff_header(16, 5), spiff_end(), jpeg_flat_picture()), "a.jpg", 300);
}
