#include "parsers/core/property_table.h"

static const struct property_definition definitions[] = {
    {"gzip.name", PROPERTY_TEXT, "The name of the original file, if the first header has it."},
    {"gzip.modified", PROPERTY_TEXT, "When the original file was last changed, if the first header says so."},
};

const struct property_table gzip_property_table = {
    .title = "gzip",
    .definitions = definitions,
    .count = COUNT_OF(definitions),
};
