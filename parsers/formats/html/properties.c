#include "parsers/core/property_table.h"

static const struct property_definition definitions[] = {
    {"html.language", PROPERTY_TEXT, "The language of the `html` element."},
    {"html.declared_charset", PROPERTY_TEXT, "The encoding that a `meta` element declares."},
    {"html.keywords", PROPERTY_TEXT, "The keywords in a `meta` element."},
    {"html.meta_names", PROPERTY_TEXT_LIST, "The `name` and `http-equiv` values of the `meta` elements."},
    {"html.base", PROPERTY_TEXT, "The base address."},
    {"html.anchors", PROPERTY_INTEGER, "The number of anchors."},
    {"html.images", PROPERTY_INTEGER, "The number of images."},
    {"html.scripts", PROPERTY_INTEGER, "The number of scripts."},
    {"html.frames", PROPERTY_INTEGER, "The number of frames."},
};

const struct property_table html_property_table = {
    .title = "HTML",
    .note = "A count of zero is absent.",
    .definitions = definitions,
    .count = COUNT_OF(definitions),
};
