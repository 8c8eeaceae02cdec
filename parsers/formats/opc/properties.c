#include "parsers/core/property_table.h"

static const struct property_definition definitions[] = {
    {"opc.application_version", PROPERTY_TEXT, "The version of the program in `metadata.software`."},
    {"opc.template", PROPERTY_TEXT, "The template from which the document was made."},
    {"opc.company", PROPERTY_TEXT, "The company, from the extended properties."},
};

const struct property_table opc_property_table = {
    .title = "Office Open XML",
    .definitions = definitions,
    .count = COUNT_OF(definitions),
};
