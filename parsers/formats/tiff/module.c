/* TIFF 6.0 and BigTIFF, and the formats that are built on them. */
#include "parsers/core/module.h"

#include "parsers/formats/tiff/describe.h"
#include "parsers/formats/tiff/directories.h"
#include "parsers/formats/tiff/profiles.h"
#include "parsers/formats/tiff/rules.h"
#include "parsers/formats/tiff/stack.h"
#include "parsers/shared/xmp/xmp.h"

static enum bid probe(const struct sample *sample)
{
    struct span head = span_first(sample->head, 4);
    bool matches = span_equals(head, SPAN("II*\0")) || span_equals(head, SPAN("MM\0*")) ||
                   span_equals(head, SPAN("II+\0")) || span_equals(head, SPAN("MM\0+"));
    return matches ? BID_CERTAIN : BID_NONE;
}

static const char *exif_puid(const char *version)
{
    static const char *const puids[] = {"x-fmt/399", "x-fmt/388", "x-fmt/387"};
    for (size_t minor = 0; minor < COUNT_OF(puids); minor++) {
        if (version[0] == '2' && version[2] == (char)('0' + minor) && !version[3]) {
            return puids[minor];
        }
    }
    return NULL;
}

/* The most specific that applies. A file is TIFF-FX or TIFF/IT to PRONOM only if it says so itself. */
static const char *puid_of(const struct ifd_file *file, const struct tiff_overview *overview)
{
    uint64_t compression = ifd_integer(&overview->main, TAG_COMPRESSION, 0);
    bool is_prepress =
        overview->is_final_page ||
        (compression >= COMPRESSION_IT_PADDED && compression <= COMPRESSION_IT_BINARY_LINE_WORK) ||
        ifd_has(&overview->main, TAG_IT8_HEADER);
    const char *const candidates[] = {
        overview->raw ? overview->raw->puid : NULL,
        overview->dng_puid,
        file->is_big ? "fmt/1917" : NULL,
        overview->is_geo ? "fmt/155" : NULL,
        overview->is_electronic_photography ? "fmt/154" : NULL,
        exif_puid(overview->exif_version),
        overview->has_fax_parameters ? "fmt/156" : NULL,
        is_prepress && overview->profiles ? "fmt/153" : NULL,
    };
    for (size_t index = 0; index < COUNT_OF(candidates); index++) {
        if (candidates[index]) {
            return candidates[index];
        }
    }
    return "fmt/353";
}

static void name_profiles(struct context *context, const struct tiff_overview *overview)
{
    tiff_name_profiles(context, overview->profiles);
    if (overview->is_electronic_photography) {
        identity_profile(context, "TIFF/EP");
    }
    if (overview->exif_version[0]) {
        identity_profile(context, "Exif");
    }
    if (overview->is_geo) {
        identity_profile(context, "GeoTIFF");
    }
    if (overview->is_dng && overview->has_sensor_data) {
        identity_profile(context, "DNG");
    }
}

static void conclude(const struct ifd_file *file, struct tiff_overview *overview, bool is_sound)
{
    struct context *context = file->context;
    if (overview->raw) {
        overview->profiles = 0;
        identity_format(context, overview->raw->name, overview->raw->mime);
        finding(context, &tiff_rules[TIFF_CAMERA_RAW], NO_OFFSET,
                "the file is %s: its directories are checked, and that its data lies in the file",
                overview->raw->name);
    } else if (!file->is_big) {
        identity_version(context, "%u.0", overview->revision);
    }
    if (overview->is_dng && !overview->has_sensor_data && is_sound) {
        finding(context, &tiff_rules[TIFF_INCONSISTENT_FIELDS], NO_OFFSET,
                "the file has DNGVersion, but no image of sensor data");
    }
    identity_puid(context, puid_of(file, overview));
    if (is_sound) {
        name_profiles(context, overview);
    }
    struct tiff_image image = tiff_read_image(&overview->main);
    tiff_describe(&image);
    property_unsigned(context, "image.count", max_u64(tiff_check_stack(&image, overview->pages), 1));
    property_unsigned(context, "tiff.image_directories", overview->images);
    if (reader_size(&overview->xmp)) {
        xmp_check(context, overview->xmp);
    }
}

static void validate(struct context *context, struct reader *reader)
{
    struct tiff_overview overview = {0};
    struct ifd_file file = {.context = context, .reader = *reader, .visit = tiff_visit, .visitor = &overview};
    if (!ifd_read_header(&file)) {
        return;
    }
    identity_format(context, file.is_big ? "BigTIFF" : "TIFF", "image/tiff");
    identity_puid(context, file.is_big ? "fmt/1917" : "fmt/353");
    property_string(context, "byte_order", file.reader.little_endian ? "little-endian" : "big-endian");
    ifd_walk(&file);
    if (overview.main.entries) {
        conclude(&file, &overview, !status_is_problem(findings_status(&context->findings)));
        arena_free(context, overview.main.entries);
    }
}

const struct module tiff_module = {
    .name = "tiff",
    .version = "2",
    .format = "TIFF",
    .summary =
        "Every directory, field, strip and tile of TIFF and BigTIFF, with Exif, GPS, ICC and XMP; --deep "
        "decodes the strips and tiles.",
    .mime_types = "image/tiff image/x-canon-cr2 image/x-nikon-nef image/x-sony-arw image/x-pentax-pef "
                  "image/x-epson-erf image/x-hasselblad-3fr image/x-dcraw",
    .extensions = "tif tiff btf tf8 tfx ptif gtif dng svs ndpi scn lsm stk " TIFF_RAW_EXTENSIONS,
    .implied_by = "tif tiff dng",
    .signatures = "49 49 2A 00 or 4D 4D 00 2A; 2B in place of 2A for BigTIFF",
    .specifications = "TIFF 6.0 and its Technical Notes; BigTIFF; RFC 3949 (TIFF-FX); ISO 12234-2 (TIFF/EP); "
                      "ISO 12639 (TIFF/IT); OGC GeoTIFF 1.1; Exif 2.32; DNG 1.6",
    .profiles =
        "Baseline bilevel (Class B); Baseline grayscale (Class G); Baseline palette-color (Class P); "
        "Baseline RGB (Class R); Extension YCbCr (Class Y); TIFF-FX; TIFF/IT; TIFF/EP; Exif; GeoTIFF; DNG",
    .rules = &tiff_rule_table,
    .probe = probe,
    .validate = validate,
};
