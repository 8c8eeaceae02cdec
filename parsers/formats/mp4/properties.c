#include "parsers/core/property_table.h"

static const struct property_definition definitions[] = {
    {"mp4.brand", PROPERTY_TEXT, "The major brand in the File Type box."},
    {"mp4.minor_version", PROPERTY_INTEGER, "The minor version in the File Type box."},
    {"mp4.compatible_brands", PROPERTY_TEXT_LIST, "The compatible brands in the File Type box."},
    {"mp4.fast_start", PROPERTY_BOOLEAN, "Whether the Movie box comes before the media data."},
    {"mp4.fragments", PROPERTY_INTEGER,
     "The number of fragments; the file then has the profile `Fragmented`."},
};

const struct property_table mp4_property_table = {
    .title = "MP4 and QuickTime",
    .definitions = definitions,
    .count = COUNT_OF(definitions),
};
