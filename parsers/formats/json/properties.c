#include "parsers/core/property_table.h"

static const struct property_definition definitions[] = {
    {"json.root", PROPERTY_TEXT, "The kind of the first value: `object`, `array` or `scalar`."},
    {"json.records", PROPERTY_INTEGER,
     "The number of values at the top level, which is the number of lines in JSON Lines."},
    {"json.depth", PROPERTY_INTEGER, "How deep the objects and arrays are nested."},
};

const struct property_table json_property_table = {
    .title = "JSON",
    .definitions = definitions,
    .count = COUNT_OF(definitions),
};
