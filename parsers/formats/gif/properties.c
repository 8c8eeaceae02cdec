#include "parsers/core/property_table.h"

static const struct property_definition definitions[] = {
    {"gif.global_colors", PROPERTY_INTEGER, "The number of entries in the global colour table."},
    {"gif.color_resolution", PROPERTY_INTEGER, "The logical screen's bits for each primary colour."},
    {"gif.background_index", PROPERTY_INTEGER, "The logical screen's background colour."},
    {"gif.sorted_colors", PROPERTY_BOOLEAN, "True if the screen says that its colours are sorted."},
    {"gif.pixel_aspect_ratio", PROPERTY_REAL, "A pixel's width over its height, if the screen sets it."},
    {"gif.interlaced", PROPERTY_BOOLEAN, "Whether the first image is interlaced."},
    {"gif.frames", PROPERTY_TEXT_LIST, "`WIDTHxHEIGHT+LEFT+TOP` for each of the first 16 images."},
    {"gif.local_colors", PROPERTY_INTEGER_LIST, "The sizes of those images' own colour tables."},
    {"gif.delays", PROPERTY_INTEGER_LIST, "Those images' delays, in hundredths of a second."},
    {"gif.disposals", PROPERTY_INTEGER_LIST, "Those images' disposal methods."},
    {"gif.transparent_indices", PROPERTY_INTEGER_LIST, "Those images' transparent colours, or -1 for none."},
    {"gif.loop_count", PROPERTY_INTEGER, "How often the animation repeats; 0 is for ever."},
    {"gif.applications", PROPERTY_TEXT_LIST, "The names of the application extensions."},
    {"gif.plain_text", PROPERTY_TEXT_LIST, "The texts of the plain text extensions."},
};

const struct property_table gif_property_table = {
    .title = "GIF",
    .definitions = definitions,
    .count = COUNT_OF(definitions),
};
