#include "parsers/core/property_table.h"

static const struct property_definition definitions[] = {
    {"webp.animated", PROPERTY_BOOLEAN, "Whether the file is an animation."},
    {"webp.loop_count", PROPERTY_INTEGER, "How often the animation is played; 0 is for ever."},
};

const struct property_table webp_property_table = {
    .title = "WebP",
    .definitions = definitions,
    .count = COUNT_OF(definitions),
};
