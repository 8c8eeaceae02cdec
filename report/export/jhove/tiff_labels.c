#include "report/export/jhove/tiff_labels.h"

#include "parsers/shared/ifd/tags.h"

#define LABELS(...) ((const struct label[]){__VA_ARGS__, {0}})

static const struct label strengths[] = {{0, "normal"}, {1, "soft"}, {2, "hard"}, {0}};

static const struct {
    uint16_t tag;
    const struct label *labels;
} fields[] = {
    {TAG_SUBFILE_TYPE, LABELS({1, "full-resolution image"}, {2, "reduced-resolution image"},
                              {3, "single page of multi-page image"})},
    {TAG_FILL_ORDER, LABELS({1, "high-order"}, {2, "low-order"})},
    {TAG_PREDICTOR, LABELS({1, "no prediction scheme"}, {2, "horizontal differencing"})},
    {TAG_INK_SET, LABELS({1, "CMYK"}, {2, "not CMYK"})},
    {TAG_EXPOSURE_PROGRAM, LABELS({0, "unidentified"}, {1, "manual"}, {2, "program normal"},
                                  {3, "aperture priority"}, {4, "shutter priority"}, {5, "program creative"},
                                  {6, "program action"}, {7, "portrait mode"}, {8, "landscape mode"})},
    {TAG_METERING_MODE,
     LABELS({0, "unidentified"}, {1, "average"}, {2, "centre weighted average"}, {3, "spot"},
            {4, "multispot"}, {5, "pattern"}, {6, "partial"}, {255, "other"})},
    {TAG_LIGHT_SOURCE,
     LABELS({0, "unknown"}, {1, "daylight"}, {2, "fluorescent"}, {3, "tungsten"}, {4, "flash"},
            {9, "fine weather"}, {10, "cloudy weather"}, {11, "shade"}, {17, "standard light A"},
            {18, "standard light B"}, {19, "standard light C"}, {20, "D55"}, {21, "D65"}, {22, "D75"},
            {23, "D50"}, {24, "ISO studio tungsten"}, {255, "other"})},
    {TAG_FLASH,
     LABELS({0x00, "did not fire"}, {0x01, "fired"}, {0x09, "fired, compulsory flash mode"},
            {0x10, "did not fire, compulsory flash mode"}, {0x18, "did not fire, auto mode"},
            {0x19, "fired, auto mode"}, {0x20, "no flash function"}, {0x41, "fired, red-eye reduction mode"},
            {0x59, "fired, auto mode, red-eye reduction mode"})},
    {TAG_COLOR_SPACE, LABELS({1, "sRGB"}, {0xFFFF, "uncalibrated"})},
    {TAG_FOCAL_PLANE_RESOLUTION_UNIT,
     LABELS({2, "inches"}, {3, "centimeters"}, {4, "millimeters"}, {5, "micrometers"})},
    {TAG_SENSING_METHOD, LABELS({1, "not defined"}, {2, "one-chip color area"}, {3, "two-chip color area"},
                                {4, "three-chip color area"}, {5, "color sequential area"}, {7, "trilinear"},
                                {8, "color sequential linear"})},
    {TAG_FILE_SOURCE,
     LABELS({1, "film scanner"}, {2, "reflection print scanner"}, {3, "digital still camera"})},
    {TAG_SCENE_TYPE, LABELS({1, "directly photographed image"})},
    {TAG_CUSTOM_RENDERED, LABELS({0, "normal"}, {1, "custom"})},
    {TAG_EXPOSURE_MODE, LABELS({0, "auto"}, {1, "manual"}, {2, "auto bracket"})},
    {TAG_WHITE_BALANCE, LABELS({0, "auto"}, {1, "manual"})},
    {TAG_SCENE_CAPTURE_TYPE, LABELS({0, "standard"}, {1, "landscape"}, {2, "portrait"}, {3, "night"})},
    {TAG_GAIN_CONTROL, LABELS({0, "none"}, {1, "low gain up"}, {2, "high gain up"}, {3, "low gain down"},
                              {4, "high gain down"})},
    {TAG_CONTRAST, strengths},
    {TAG_SATURATION, strengths},
    {TAG_SHARPNESS, strengths},
    {TAG_SUBJECT_DISTANCE_RANGE, LABELS({0, "unknown"}, {1, "macro"}, {2, "close"}, {3, "distant"})},
};

const struct label *tiff_labels(uint16_t tag)
{
    for (size_t index = 0; index < COUNT_OF(fields); index++) {
        if (fields[index].tag == tag) {
            return fields[index].labels;
        }
    }
    return NULL;
}
