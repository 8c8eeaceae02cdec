#include "tests/parsers/shared/exif/builders.h"

struct draft *exif_camera_settings(void)
{
    struct draft *settings = draft_new();
    draft_bytes(settings, TAG_EXIF_VERSION, IFD_UNDEFINED, SPAN("0221"));
    draft_bytes(settings, TAG_FLASHPIX_VERSION, IFD_UNDEFINED, SPAN("0100"));
    DRAFT_SHORT(settings, TAG_COLOR_SPACE, 1);
    DRAFT_SET(settings, TAG_F_NUMBER, IFD_RATIONAL, 28, 10);
    DRAFT_SET(settings, TAG_EXPOSURE_BIAS_VALUE, IFD_SRATIONAL, (uint32_t)-1, 2);
    return draft_text(settings, TAG_DATE_TIME_ORIGINAL, "2004:02:29 13:05:59");
}

struct draft *exif_primary(struct draft *image, struct draft *settings)
{
    draft_text(image, TAG_MAKE, "Pinhole");
    DRAFT_SET(image, TAG_X_RESOLUTION, IFD_RATIONAL, 300, 1);
    DRAFT_SET(image, TAG_Y_RESOLUTION, IFD_RATIONAL, 301, 2);
    DRAFT_SHORT(image, TAG_RESOLUTION_UNIT, RESOLUTION_UNIT_CENTIMETER);
    DRAFT_SHORT(image, TAG_ORIENTATION, 6);
    return draft_child(image, TAG_EXIF_IFD, settings);
}
