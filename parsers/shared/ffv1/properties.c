#include "parsers/core/property_table.h"

static const struct property_definition definitions[] = {
    {"ffv1.version", PROPERTY_INTEGER, "The version of the codec."},
    {"ffv1.micro_version", PROPERTY_INTEGER, "Its micro version."},
    {"ffv1.coder", PROPERTY_TEXT, "`range` or `Golomb-Rice`."},
    {"ffv1.alpha", PROPERTY_BOOLEAN, "Whether there is an alpha plane."},
    {"ffv1.slices", PROPERTY_INTEGER, "The number of cells in the slice raster."},
    {"ffv1.slice_crcs", PROPERTY_BOOLEAN, "Whether each slice has a CRC."},
    {"ffv1.gop_size", PROPERTY_INTEGER, "The most frames from one keyframe to the next."},
};

const struct property_table ffv1_property_table = {
    .title = "FFV1",
    .definitions = definitions,
    .count = COUNT_OF(definitions),
    .is_also_per_track = true,
};
