#include "parsers/core/property_table.h"

static const struct property_definition definitions[] = {
    {"zip.zip64", PROPERTY_BOOLEAN,
     "Whether the archive has a ZIP64 end record or a member that needs ZIP64."},
};

const struct property_table zip_property_table = {
    .title = "ZIP",
    .definitions = definitions,
    .count = COUNT_OF(definitions),
};
