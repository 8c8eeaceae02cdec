#include "parsers/core/property_table.h"

static const struct property_definition definitions[] = {
    {"ogg.pages", PROPERTY_INTEGER, "The number of intact pages."},
    {"ogg.links", PROPERTY_INTEGER, "The number of parts that are chained one after another."},
    {"ogg.input_sample_rate", PROPERTY_INTEGER,
     "The sample rate of the sound before it was encoded as Opus, which always plays at 48,000."},
};

const struct property_table ogg_property_table = {
    .title = "Ogg",
    .definitions = definitions,
    .count = COUNT_OF(definitions),
};
