#include "parsers/core/property_table.h"

static const struct property_definition definitions[] = {
    {"flac.blocks", PROPERTY_TEXT_LIST, "The kinds of metadata blocks that occur."},
    {"flac.applications", PROPERTY_TEXT_LIST,
     "The ids of the application blocks. `riff` and `aiff` keep the chunks of the original file."},
    {"flac.cuesheet_tracks", PROPERTY_INTEGER, "The number of tracks in the cuesheet, without the lead-out."},
    {"flac.frames", PROPERTY_INTEGER, "The number of intact frames."},
    {"flac.block_size", PROPERTY_INTEGER, "The most samples that a frame has in each channel."},
    {"flac.md5", PROPERTY_TEXT, "The MD5 of the samples, as the encoder recorded it."},
    {"flac.md5_verified", PROPERTY_BOOLEAN, "Under `--deep`, whether the decoded samples have that MD5."},
};

const struct property_table flac_property_table = {
    .title = "FLAC",
    .note = "In Ogg, these describe the first FLAC stream.",
    .definitions = definitions,
    .count = COUNT_OF(definitions),
};
