#include "parsers/formats/tiff/directories.h"

#include "parsers/formats/tiff/decode.h"
#include "parsers/formats/tiff/describe.h"
#include "parsers/formats/tiff/geo.h"
#include "parsers/formats/tiff/profiles.h"
#include "parsers/formats/tiff/rules.h"
#include "parsers/formats/tiff/samples.h"
#include "parsers/formats/tiff/segments.h"
#include "parsers/shared/exif/describe.h"
#include "parsers/shared/exif/profile.h"
#include "parsers/shared/icc/icc.h"
#include "parsers/shared/ifd/date.h"
#include "parsers/shared/ifd/rules.h"
#include "parsers/shared/xmp/xmp.h"

#define LAST_ORIENTATION 8

static bool is_first(const struct ifd *ifd)
{
    return !ifd->parent && ifd->index == 0;
}

/* Whether the image only serves another: a thumbnail, a level of a pyramid, a mask. */
static bool is_auxiliary(const struct ifd *ifd)
{
    return ifd_integer(ifd, TAG_NEW_SUBFILE_TYPE, 0) & (SUBFILE_REDUCED | SUBFILE_MASK);
}

/* Exif and the cameras keep a JPEG thumbnail in a directory that describes no image, and a final page of
 * TIFF/IT has one for each of the files that make it up. */
static bool is_only_a_reference(const struct tiff_image *image, const struct tiff_overview *overview)
{
    bool is_bare_thumbnail = ifd_has(image->ifd, TAG_JPEG_INTERCHANGE_FORMAT) && !image->offsets;
    return !is_first(image->ifd) && (is_bare_thumbnail || overview->is_final_page);
}

static void visit_first(const struct ifd *ifd, struct tiff_overview *overview)
{
    struct context *context = ifd->file->context;
    exif_describe_origin(ifd);
    exif_describe_capture(ifd);
    /* To TIFF this is the time of creation, and to Exif that of the last change. */
    ifd_date_property(ifd, TAG_DATE_TIME,
                      ifd_has(ifd, TAG_EXIF_IFD) ? "metadata.modified" : "metadata.created");
    uint64_t orientation = ifd_integer(ifd, TAG_ORIENTATION, 0);
    if (orientation >= 1 && orientation <= LAST_ORIENTATION) {
        property_unsigned(context, "image.orientation", orientation);
    }
    overview->is_final_page = ifd_integer(ifd, TAG_NEW_SUBFILE_TYPE, 0) & SUBFILE_IT_FINAL_PAGE &&
                              ifd_has(ifd, TAG_IMAGE_DESCRIPTION) && !ifd_has(ifd, TAG_DNG_VERSION);
    overview->is_dng = ifd_has(ifd, TAG_DNG_VERSION);
    overview->dng_puid = overview->is_dng ? tiff_check_dng(ifd) : NULL;
    overview->is_electronic_photography = tiff_is_electronic_photography(ifd);
    overview->has_fax_parameters = ifd_has(ifd, TAG_GLOBAL_PARAMETERS_IFD);
    overview->primary_is_exif = exif_primary_conforms(ifd);
    overview->profiles = TIFF_ALL_PROFILES;
}

/* The values of the tag, unless the last directory had the very same. */
static struct reader unseen_values(const struct ifd *ifd, uint16_t tag, uint64_t *last_position)
{
    const struct ifd_entry *entry = ifd_find(ifd, tag);
    struct reader values = ifd_values(ifd, entry && entry->position != *last_position ? entry : NULL);
    values.little_endian = false;
    *last_position = entry ? entry->position : *last_position;
    ifd_spend(ifd->file, reader_size(&values));
    return values;
}

static void check_embedded_metadata(const struct ifd *ifd, struct tiff_overview *overview)
{
    struct context *context = ifd->file->context;
    struct reader profile = unseen_values(ifd, TAG_ICC_PROFILE, &overview->last_icc);
    struct reader packet = unseen_values(ifd, TAG_XMP, &overview->last_xmp);
    struct embedding embedding = {.keep_properties =
                                      is_first(ifd) || ifd->position == overview->main.position};
    embedding_begin(context, &embedding);
    if (reader_size(&profile)) {
        icc_check(context, profile);
    }
    if (is_first(ifd)) {
        overview->xmp = packet;
    } else if (reader_size(&packet)) {
        xmp_check(context, packet);
    }
    embedding_end(context);
}

static void consider_as_main(const struct tiff_image *image, struct tiff_overview *overview)
{
    const struct ifd *ifd = image->ifd;
    if (overview->main.entries && (!is_auxiliary(&overview->main) || is_auxiliary(ifd) || !image->width)) {
        return;
    }
    struct ifd_entry *entries =
        arena_resize(image->context, overview->main.entries, ifd->count, sizeof *entries);
    if (entries) {
        overview->main = *ifd;
        overview->main.parent = NULL;
        overview->main.entries = memcpy(entries, ifd->entries, ifd->count * sizeof *entries);
    }
}

static void check_image(struct tiff_image *image, struct tiff_overview *overview)
{
    const struct ifd *ifd = image->ifd;
    struct context *context = image->context;
    uint64_t errors = error_count(context);
    tiff_check_layout(image);
    tiff_check_coding(image);
    tiff_check_segments(image, image->is_tiled || overview->is_geo);
    bool can_be_decoded = error_count(context) == errors;
    tiff_check_color(image);
    if (!ifd->parent && (is_first(ifd) || !is_auxiliary(ifd))) {
        bool is_sound = error_count(context) == errors && !ifd->is_damaged;
        overview->profiles = is_sound ? tiff_match_profiles(image, overview->profiles) : 0;
    }
    if (overview->is_dng) {
        overview->has_sensor_data |= tiff_check_dng_image(image);
    }
    if (context->options->deep && can_be_decoded && !ifd->is_damaged) {
        tiff_decode(image, &overview->decoded_bytes);
    }
}

static void visit_image(const struct ifd *ifd, struct tiff_overview *overview)
{
    if (is_first(ifd)) {
        visit_first(ifd, overview);
    }
    struct tiff_image image = tiff_read_image(ifd);
    if (!overview->raw && !overview->is_dng) {
        overview->raw = tiff_raw_format(&image);
    }
    bool is_reference = is_only_a_reference(&image, overview);
    overview->images++;
    overview->pages += !ifd->parent && !is_auxiliary(ifd) && !is_reference;
    overview->revision = (unsigned)max_u64(overview->revision, tiff_revision(&image));
    overview->is_geo |= tiff_check_geo(ifd);
    consider_as_main(&image, overview);
    check_embedded_metadata(ifd, overview);
    if (overview->raw || is_reference) {
        tiff_check_segments(&image, false);
    } else {
        check_image(&image, overview);
    }
}

static void visit_exif(const struct ifd *ifd, struct tiff_overview *overview)
{
    if (ifd->count == 0) {
        finding(ifd->file->context, &tiff_rules[TIFF_EMPTY_EXIF], ifd->offset, "%s has no entries",
                IFD_NAME(ifd));
    } else if (is_first(ifd->parent)) {
        exif_describe_capture(ifd);
        if (overview->primary_is_exif && exif_directory_conforms(ifd)) {
            exif_version(ifd, overview->exif_version);
        }
    }
}

void tiff_visit(const struct ifd *ifd)
{
    struct tiff_overview *overview = ifd->file->visitor;
    if (ifd->kind == IFD_IMAGE && ifd->count == 0) {
        finding(ifd->file->context, &ifd_rules[IFD_BLANK_DIRECTORY], ifd->offset, "%s has no entries",
                IFD_NAME(ifd));
    } else if (ifd->kind == IFD_IMAGE) {
        visit_image(ifd, overview);
    } else if (ifd->kind == IFD_EXIF) {
        visit_exif(ifd, overview);
    } else if (ifd->kind == IFD_GPS && is_first(ifd->parent)) {
        exif_describe_place(ifd);
    }
}
