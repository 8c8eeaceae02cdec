#include "parsers/core/property_table.h"

static const struct property_definition definitions[] = {
    {"xmp.size", PROPERTY_INTEGER, "The size of the XMP packet, in bytes."},
};

const struct property_table xmp_property_table = {
    .title = "XMP",
    .definitions = definitions,
    .count = COUNT_OF(definitions),
};
