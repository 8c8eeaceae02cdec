#include "parsers/core/property_table.h"

static const struct property_definition definitions[] = {
    {"avi.segments", PROPERTY_INTEGER, "The number of RIFF chunks."},
};

const struct property_table avi_property_table = {
    .title = "AVI",
    .definitions = definitions,
    .count = COUNT_OF(definitions),
};
