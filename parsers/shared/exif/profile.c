#include "parsers/shared/exif/profile.h"

#include "parsers/shared/ifd/codes.h"
#include "parsers/shared/ifd/values.h"

#define VERSION_DIGITS 4
#define COLOR_SPACE_SRGB 1
#define COLOR_SPACE_UNCALIBRATED 0xFFFF
#define SAMPLES 3
#define SAMPLE_BITS 8

static bool describes_uncompressed_image(const struct ifd *ifd)
{
    static const uint16_t required[] = {TAG_IMAGE_WIDTH, TAG_IMAGE_LENGTH, TAG_STRIP_OFFSETS,
                                        TAG_ROWS_PER_STRIP, TAG_STRIP_BYTE_COUNTS};
    bool holds = ifd_integer(ifd, TAG_SAMPLES_PER_PIXEL, 0) == SAMPLES;
    for (size_t index = 0; index < COUNT_OF(required); index++) {
        holds = holds && ifd_find(ifd, required[index]);
    }
    for (size_t index = 0; index < SAMPLES; index++) {
        holds = holds && ifd_integer_at(ifd, ifd_find(ifd, TAG_BITS_PER_SAMPLE), index, 0) == SAMPLE_BITS;
    }
    uint64_t photometric = ifd_integer(ifd, TAG_PHOTOMETRIC_INTERPRETATION, 0);
    return holds && (photometric == PHOTOMETRIC_RGB || photometric == PHOTOMETRIC_YCBCR);
}

bool exif_primary_conforms(const struct ifd *ifd)
{
    /* In a JPEG file, the markers stand for the tags that describe the image. */
    bool image_holds = !ifd_has(ifd, TAG_STRIP_OFFSETS) && !ifd_has(ifd, TAG_TILE_OFFSETS);
    if (ifd_integer(ifd, TAG_COMPRESSION, 0) == COMPRESSION_NONE) {
        image_holds = describes_uncompressed_image(ifd);
    }
    uint64_t unit = ifd_integer(ifd, TAG_RESOLUTION_UNIT, 0);
    return image_holds && ifd_find(ifd, TAG_X_RESOLUTION) && ifd_find(ifd, TAG_Y_RESOLUTION) &&
           (unit == RESOLUTION_UNIT_INCH || unit == RESOLUTION_UNIT_CENTIMETER) &&
           ifd_find(ifd, TAG_EXIF_IFD);
}

bool exif_directory_conforms(const struct ifd *ifd)
{
    char version[EXIF_VERSION_SIZE];
    exif_version(ifd, version);
    uint64_t color_space = ifd_integer(ifd, TAG_COLOR_SPACE, 0);
    return (version[0] == '2' || version[0] == '3') &&
           (color_space == COLOR_SPACE_SRGB || color_space == COLOR_SPACE_UNCALIBRATED) &&
           span_starts_with(ifd_text(ifd, ifd_find(ifd, TAG_FLASHPIX_VERSION)), SPAN("0100"));
}

void exif_version(const struct ifd *ifd, char version[EXIF_VERSION_SIZE])
{
    struct span text = ifd_text(ifd, ifd_find(ifd, TAG_EXIF_VERSION));
    memset(version, 0, EXIF_VERSION_SIZE);
    for (size_t index = 0; index < VERSION_DIGITS; index++) {
        if (index >= text.size || text.data[index] < '0' || text.data[index] > (index ? '9' : '0')) {
            return;
        }
    }
    version[0] = (char)text.data[1];
    version[1] = '.';
    version[2] = (char)text.data[2];
    version[3] = (char)(text.data[3] == '0' ? '\0' : text.data[3]);
}
