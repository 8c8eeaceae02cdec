#include "parsers/core/property_table.h"

static const struct property_definition definitions[] = {
    {"heif.brand", PROPERTY_TEXT, "The major brand."},
    {"heif.minor_version", PROPERTY_INTEGER, "The minor version."},
    {"heif.compatible_brands", PROPERTY_TEXT_LIST, "The compatible brands."},
    {"heif.items", PROPERTY_INTEGER, "The number of items: images, tiles, thumbnails and metadata."},
    {"heif.item_types", PROPERTY_TEXT_LIST,
     "The types that occur among them, such as `hvc1`, `av01`, `grid` and `Exif`."},
    {"heif.primary_type", PROPERTY_TEXT, "The type of the primary item."},
    {"heif.rotation", PROPERTY_INTEGER,
     "The degrees by which the primary image is turned anticlockwise when it is shown."},
    {"heif.color_primaries", PROPERTY_INTEGER, "The code point of ITU-T H.273."},
    {"heif.transfer_characteristics", PROPERTY_INTEGER, "The code point of ITU-T H.273."},
    {"heif.matrix_coefficients", PROPERTY_INTEGER, "The code point of ITU-T H.273."},
    {"heif.encrypted", PROPERTY_BOOLEAN, "True if an item is protected."},
};

const struct property_table heif_property_table = {
    .title = "HEIF and AVIF",
    .definitions = definitions,
    .count = COUNT_OF(definitions),
};
