#include "parsers/core/property_table.h"

static const struct property_definition definitions[] = {
    {"png.color_type", PROPERTY_INTEGER, "The colour type in IHDR."},
    {"png.interlaced", PROPERTY_BOOLEAN, "Whether the image is interlaced."},
    {"png.palette_size", PROPERTY_INTEGER, "The number of entries in PLTE."},
    {"png.ancillary_chunks", PROPERTY_TEXT_LIST, "The types of ancillary chunk that occur."},
    {"png.gamma", PROPERTY_REAL, "The gamma in gAMA."},
    {"png.srgb_intent", PROPERTY_TEXT, "The rendering intent in sRGB."},
    {"png.profile_name", PROPERTY_TEXT, "The name in iCCP."},
    {"png.chromaticities", PROPERTY_INTEGER_LIST,
     "The x and y of white, red, green and blue, times 100,000."},
    {"png.color_primaries", PROPERTY_INTEGER, "The ITU-T H.273 code point in cICP."},
    {"png.transfer_function", PROPERTY_INTEGER, "The ITU-T H.273 code point in cICP."},
    {"png.significant_bits", PROPERTY_INTEGER_LIST, "The significant bits of each sample."},
    {"png.background", PROPERTY_INTEGER_LIST, "The background's samples, or its index in the palette."},
    {"png.transparent_color", PROPERTY_INTEGER_LIST, "The samples of the transparent colour."},
    {"png.suggested_palettes", PROPERTY_TEXT_LIST, "The names of the suggested palettes."},
    {"png.text", PROPERTY_TEXT_LIST,
     "`keyword=text`, cut to 200 bytes of text, for keywords with no `metadata.` property."},
    {"png.plays", PROPERTY_INTEGER, "How often an animation plays; 0 is for ever."},
};

const struct property_table png_property_table = {
    .title = "PNG",
    .definitions = definitions,
    .count = COUNT_OF(definitions),
};
