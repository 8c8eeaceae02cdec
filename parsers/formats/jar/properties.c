#include "parsers/core/property_table.h"

static const struct property_definition definitions[] = {
    {"jar.main_class", PROPERTY_TEXT, "The class with which the program starts."},
    {"jar.implementation_version", PROPERTY_TEXT, "The version of the software in the archive."},
    {"jar.classes", PROPERTY_INTEGER, "The number of class files."},
};

const struct property_table jar_property_table = {
    .title = "JAR",
    .definitions = definitions,
    .count = COUNT_OF(definitions),
};
