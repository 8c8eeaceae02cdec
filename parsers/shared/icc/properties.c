#include "parsers/core/property_table.h"

static const struct property_definition definitions[] = {
    {"icc.name", PROPERTY_TEXT, "The profile's description."},
    {"icc.version", PROPERTY_TEXT, "The version of the ICC specification."},
    {"icc.color_space", PROPERTY_TEXT, "The colour space of the data."},
    {"icc.class", PROPERTY_TEXT, "The class of the profile."},
};

const struct property_table icc_property_table = {
    .title = "Embedded colour profiles",
    .definitions = definitions,
    .count = COUNT_OF(definitions),
};
