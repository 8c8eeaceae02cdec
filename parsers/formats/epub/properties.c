#include "parsers/core/property_table.h"

static const struct property_definition definitions[] = {
    {"epub.identifier", PROPERTY_TEXT, "The unique identifier."},
    {"epub.creators", PROPERTY_TEXT_LIST, "The creators; the first is also `metadata.author`."},
    {"epub.contributors", PROPERTY_TEXT_LIST, "The contributors."},
    {"epub.subjects", PROPERTY_TEXT_LIST, "The subjects."},
    {"epub.publisher", PROPERTY_TEXT, "The publisher."},
    {"epub.spine_items", PROPERTY_INTEGER, "The number of documents in the reading order."},
    {"epub.media_types", PROPERTY_TEXT_LIST, "The media types that the manifest lists."},
    {"epub.fixed_layout", PROPERTY_BOOLEAN, "Whether the pages have a fixed layout."},
    {"epub.scripted", PROPERTY_BOOLEAN, "Whether the manifest declares scripts."},
    {"epub.obfuscated_fonts", PROPERTY_INTEGER,
     "The number of fonts that are obfuscated, which is no encryption."},
};

const struct property_table epub_property_table = {
    .title = "EPUB",
    .definitions = definitions,
    .count = COUNT_OF(definitions),
};
