#include "parsers/core/property_table.h"

static const struct property_definition definitions[] = {
    {"warc.records", PROPERTY_INTEGER, "The number of records."},
    {"warc.record_types", PROPERTY_TEXT_LIST, "The standard's record types that occur."},
    {"warc.truncated_records", PROPERTY_INTEGER,
     "The number of records that their writer has marked as truncated."},
    {"warc.software", PROPERTY_TEXT, "The writer, as the first warcinfo record names it."},
};

const struct property_table warc_property_table = {
    .title = "WARC",
    .definitions = definitions,
    .count = COUNT_OF(definitions),
};
