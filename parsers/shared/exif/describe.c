#include "parsers/shared/exif/describe.h"

#include "parsers/shared/exif/profile.h"
#include "parsers/shared/ifd/codes.h"
#include "parsers/shared/ifd/date.h"
#include "parsers/shared/ifd/values.h"

#define MINUTES_IN_A_DEGREE 60.0
#define SECONDS_IN_A_DEGREE 3600.0

struct named_tag {
    uint16_t tag;
    const char *name;
};

static const struct named_tag origin_tags[] = {
    {TAG_MAKE, "capture.make"},
    {TAG_MODEL, "capture.model"},
    {TAG_SOFTWARE, "metadata.software"},
    {TAG_DOCUMENT_NAME, "metadata.title"},
    {TAG_IMAGE_DESCRIPTION, "metadata.description"},
    {TAG_ARTIST, "metadata.author"},
    {TAG_COPYRIGHT, "metadata.copyright"},
};

/* Those that NISO Z39.87 takes from Exif, and the lens. */
static const struct named_tag capture_tags[] = {
    {TAG_EXPOSURE_TIME, "exif.exposure_time"},
    {TAG_F_NUMBER, "exif.f_number"},
    {TAG_EXPOSURE_PROGRAM, "exif.exposure_program"},
    {TAG_ISO_SPEED_RATINGS, "exif.iso_speed"},
    {TAG_BRIGHTNESS_VALUE, "exif.brightness"},
    {TAG_EXPOSURE_BIAS_VALUE, "exif.exposure_bias"},
    {TAG_MAX_APERTURE_VALUE, "exif.max_aperture"},
    {TAG_SUBJECT_DISTANCE, "exif.subject_distance"},
    {TAG_METERING_MODE, "exif.metering_mode"},
    {TAG_LIGHT_SOURCE, "exif.light_source"},
    {TAG_FLASH, "exif.flash"},
    {TAG_FOCAL_LENGTH, "exif.focal_length"},
    {TAG_COLOR_SPACE, "exif.color_space"},
    {TAG_FLASH_ENERGY, "exif.flash_energy"},
    {TAG_EXPOSURE_INDEX, "exif.exposure_index"},
    {TAG_SENSING_METHOD, "exif.sensing_method"},
    {TAG_IMAGE_UNIQUE_ID, "exif.image_id"},
    {TAG_BODY_SERIAL_NUMBER, "exif.serial_number"},
    {TAG_LENS_MODEL, "exif.lens"},
};

static void describe(const struct ifd *ifd, const struct named_tag *tags, size_t count)
{
    for (size_t index = 0; index < count; index++) {
        const struct ifd_entry *entry = ifd_find(ifd, tags[index].tag);
        if (entry && ifd_type_in(IFD_ASCII, entry->field->types)) {
            property_text(ifd->file->context, tags[index].name, ifd_text(ifd, entry));
        } else if (entry) {
            property_real(ifd->file->context, tags[index].name, ifd_real_at(ifd, entry, 0));
        }
    }
}

void exif_describe_origin(const struct ifd *ifd)
{
    describe(ifd, origin_tags, COUNT_OF(origin_tags));
}

void exif_describe_capture(const struct ifd *ifd)
{
    char version[EXIF_VERSION_SIZE];
    exif_version(ifd, version);
    property_string(ifd->file->context, "exif.version", version);
    ifd_date_property(ifd, TAG_DATE_TIME_ORIGINAL, "metadata.created");
    ifd_date_property(ifd, TAG_DATE_TIME_DIGITIZED, "metadata.created");
    describe(ifd, capture_tags, COUNT_OF(capture_tags));
}

static double degrees(const struct ifd *ifd, uint16_t tag, uint16_t reference_tag, struct span negative)
{
    const struct ifd_entry *entry = ifd_find(ifd, tag);
    double value = ifd_real_at(ifd, entry, 0) + ifd_real_at(ifd, entry, 1) / MINUTES_IN_A_DEGREE +
                   ifd_real_at(ifd, entry, 2) / SECONDS_IN_A_DEGREE;
    return span_starts_with(ifd_text(ifd, ifd_find(ifd, reference_tag)), negative) ? -value : value;
}

void exif_describe_place(const struct ifd *ifd)
{
    struct context *context = ifd->file->context;
    property_real(context, "exif.gps.latitude",
                  degrees(ifd, TAG_GPS_LATITUDE, TAG_GPS_LATITUDE_REF, SPAN("S")));
    property_real(context, "exif.gps.longitude",
                  degrees(ifd, TAG_GPS_LONGITUDE, TAG_GPS_LONGITUDE_REF, SPAN("W")));
    double altitude = ifd_real(ifd, TAG_GPS_ALTITUDE);
    bool is_below = ifd_integer(ifd, TAG_GPS_ALTITUDE_REF, 0) % 2;
    property_real(context, "exif.gps.altitude", is_below ? -altitude : altitude);
}

const char *exif_resolution_unit(const struct ifd *ifd)
{
    uint64_t unit = ifd_integer(ifd, TAG_RESOLUTION_UNIT, RESOLUTION_UNIT_INCH);
    if (unit == RESOLUTION_UNIT_INCH) {
        return "inch";
    }
    return unit == RESOLUTION_UNIT_CENTIMETER ? "cm" : "none";
}
