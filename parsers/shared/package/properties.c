#include "parsers/core/property_table.h"

static const struct property_definition definitions[] = {
    {"package.parts", PROPERTY_INTEGER, "The number of files in the package."},
    {"package.signed", PROPERTY_BOOLEAN,
     "Whether the package has a digital signature. Who signed it is not checked."},
    {"package.language", PROPERTY_TEXT, "The language, as the metadata gives it."},
    {"package.hyperlinks", PROPERTY_INTEGER,
     "The number of relationships of an OPC package that are hyperlinks to outside it."},
    {"package.external_links", PROPERTY_TEXT_LIST,
     "What an OPC package or an EPUB needs from outside: linked pictures, workbooks, templates, audio and "
     "fonts."},
};

const struct property_table package_property_table = {
    .title = "Packages on ZIP",
    .definitions = definitions,
    .count = COUNT_OF(definitions),
};
