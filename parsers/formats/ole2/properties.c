#include "parsers/core/property_table.h"

static const struct property_definition definitions[] = {
    {"ole2.sector_size", PROPERTY_INTEGER, "512 or 4,096."},
    {"ole2.streams", PROPERTY_INTEGER, "The number of streams, in all storages."},
    {"ole2.class_id", PROPERTY_TEXT, "The class id of the root, which names the application."},
    {"ole2.code_page", PROPERTY_INTEGER, "The code page of the summary information."},
    {"ole2.template", PROPERTY_TEXT, "The template from which the document was made."},
    {"ole2.company", PROPERTY_TEXT, "The company, from the summary information."},
    {"ole2.message_class", PROPERTY_TEXT,
     "The kind of an Outlook item, such as `IPM.Note` or `IPM.Contact`."},
};

const struct property_table ole2_property_table = {
    .title = "Compound files",
    .definitions = definitions,
    .count = COUNT_OF(definitions),
};
