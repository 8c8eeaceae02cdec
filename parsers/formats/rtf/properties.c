#include "parsers/core/property_table.h"

static const struct property_definition definitions[] = {
    {"rtf.code_page", PROPERTY_INTEGER, "The Windows code page that the header names."},
    {"rtf.pictures", PROPERTY_INTEGER, "The number of pictures."},
    {"rtf.objects", PROPERTY_INTEGER, "The number of embedded or linked objects."},
};

const struct property_table rtf_property_table = {
    .title = "RTF",
    .definitions = definitions,
    .count = COUNT_OF(definitions),
};
