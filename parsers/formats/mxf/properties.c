#include "parsers/core/property_table.h"

static const struct property_definition definitions[] = {
    {"mxf.start_timecode", PROPERTY_TEXT,
     "The material package's start; `;` before the frames means drop-frame."},
    {"mxf.partitions", PROPERTY_INTEGER, "The number of partitions."},
    {"mxf.index_segments", PROPERTY_INTEGER, "The number of index table segments."},
    {"mxf.alignment_grid", PROPERTY_INTEGER, "The size of the alignment grid, in bytes."},
    {"mxf.run_in", PROPERTY_INTEGER, "The size of the run-in, in bytes, if there is one."},
};

const struct property_table mxf_property_table = {
    .title = "MXF",
    .definitions = definitions,
    .count = COUNT_OF(definitions),
};
