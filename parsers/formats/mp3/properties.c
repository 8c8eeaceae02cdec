#include "parsers/core/property_table.h"

static const struct property_definition definitions[] = {
    {"mp3.layer", PROPERTY_INTEGER, "1, 2 or 3."},
    {"mp3.frames", PROPERTY_INTEGER, "The number of frames with sound."},
    {"mp3.channel_mode", PROPERTY_TEXT,
     "`stereo`, `joint stereo`, `dual channel` or `mono`, in the first frame."},
    {"mp3.bit_rate_mode", PROPERTY_TEXT, "`constant`, `variable` or `free`."},
    {"mp3.frame_crcs", PROPERTY_BOOLEAN, "Whether the first frame has a CRC."},
    {"mp3.summary_header", PROPERTY_TEXT, "`Xing`, `Info` or `VBRI`."},
    {"mp3.encoder", PROPERTY_TEXT, "The encoder's name, from LAME's header."},
    {"mp3.encoder_delay", PROPERTY_INTEGER, "The samples that the encoder added at the start."},
    {"mp3.encoder_padding", PROPERTY_INTEGER, "The samples that it added at the end."},
    {"mp3.music_crc_verified", PROPERTY_BOOLEAN,
     "Under `--deep`, whether the frames match the CRC in LAME's header."},
};

const struct property_table mp3_property_table = {
    .title = "MPEG audio",
    .definitions = definitions,
    .count = COUNT_OF(definitions),
};
