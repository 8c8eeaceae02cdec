#include "parsers/core/property_table.h"

static const struct property_definition definitions[] = {
    {"postscript.language_level", PROPERTY_INTEGER, "The language level that the header asks for."},
    {"postscript.bounding_box", PROPERTY_TEXT,
     "The left, bottom, right and top of the marks, in points, as written."},
    {"postscript.preview", PROPERTY_TEXT, "The kind of an EPS file's preview: `TIFF`, `WMF` or `EPSI`."},
};

const struct property_table postscript_property_table = {
    .title = "PostScript and EPS",
    .definitions = definitions,
    .count = COUNT_OF(definitions),
};
