#include "parsers/core/property_table.h"

static const struct property_definition definitions[] = {
    {"bzip2.block_size", PROPERTY_INTEGER, "The largest size of a block in the first stream, in bytes."},
};

const struct property_table bzip2_property_table = {
    .title = "bzip2",
    .definitions = definitions,
    .count = COUNT_OF(definitions),
};
