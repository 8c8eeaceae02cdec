#include "parsers/core/property_table.h"

static const struct property_definition definitions[] = {
    {"bmp.header_size", PROPERTY_INTEGER,
     "The size of the information header, in bytes, which tells the versions apart."},
    {"bmp.bits_per_pixel", PROPERTY_INTEGER, "The bits of a whole pixel."},
    {"bmp.top_down", PROPERTY_BOOLEAN, "Whether the top row comes first."},
    {"bmp.colors", PROPERTY_INTEGER, "The number of entries in the palette; absent if there is none."},
    {"bmp.masks", PROPERTY_TEXT_LIST,
     "The red, green, blue and alpha masks in hexadecimal, if the pixels are bit fields."},
};

const struct property_table bmp_property_table = {
    .title = "BMP",
    .definitions = definitions,
    .count = COUNT_OF(definitions),
};
