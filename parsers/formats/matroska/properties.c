#include "parsers/core/property_table.h"

static const struct property_definition definitions[] = {
    {"matroska.muxing_app", PROPERTY_TEXT,
     "The library that wrote the file; `metadata.software` is the program."},
    {"matroska.segment_uuid", PROPERTY_TEXT, "The segment's identifier, as 32 hexadecimal digits."},
    {"matroska.timestamp_scale", PROPERTY_INTEGER, "The nanoseconds in a tick."},
    {"matroska.crcs", PROPERTY_BOOLEAN, "Whether every top-level element has a CRC-32."},
    {"matroska.cluster_count", PROPERTY_INTEGER, "The number of clusters."},
    {"matroska.cue_count", PROPERTY_INTEGER, "The number of cue points."},
    {"matroska.chapter_count", PROPERTY_INTEGER, "The number of chapters."},
    {"matroska.tags", PROPERTY_TEXT_LIST,
     "`NAME=value` for the tags of the whole segment, each value cut at 255 bytes."},
    {"matroska.attachments", PROPERTY_TEXT_LIST, "The names of the attached files."},
};

const struct property_table matroska_property_table = {
    .title = "Matroska and WebM",
    .definitions = definitions,
    .count = COUNT_OF(definitions),
};
