#include "parsers/core/property_table.h"

static const struct property_definition definitions[] = {
    {"seven_zip.solid", PROPERTY_BOOLEAN,
     "Whether several members are compressed together, so that damage to one costs others."},
};

const struct property_table seven_zip_property_table = {
    .title = "7z",
    .definitions = definitions,
    .count = COUNT_OF(definitions),
};
