#include "parsers/core/property_table.h"

static const struct property_definition definitions[] = {
    {"psd.color_mode", PROPERTY_TEXT,
     "`Bitmap`, `Grayscale`, `Indexed`, `RGB`, `CMYK`, `Multichannel`, `Duotone` or `Lab`."},
    {"psd.layers", PROPERTY_INTEGER, "The number of layers, with those that open and close a group."},
    {"psd.layer_names", PROPERTY_TEXT_LIST, "Their names, from the bottom up."},
    {"psd.has_merged_image", PROPERTY_BOOLEAN,
     "False if the file says that its merged image is only a stand-in, so that a reader must compose the "
     "layers."},
};

const struct property_table psd_property_table = {
    .title = "Photoshop",
    .definitions = definitions,
    .count = COUNT_OF(definitions),
};
