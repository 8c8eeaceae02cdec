#include "parsers/core/property_table.h"

static const struct property_definition definitions[] = {
    {"dv.system", PROPERTY_TEXT, "`DV25 525/60`, `DV50 625/50`, `DV100 1080/60i` and others."},
    {"dv.standard", PROPERTY_TEXT, "`IEC` (DV, DVCAM) or `SMPTE` (DVCPRO)."},
    {"dv.first_timecode", PROPERTY_TEXT, "The first time code, with `;` before the frames where they drop."},
    {"dv.last_timecode", PROPERTY_TEXT, "The last time code, in the same form."},
    {"dv.concealed_frames", PROPERTY_INTEGER, "The number of frames with marked blocks."},
    {"dv.audio_error_frames", PROPERTY_INTEGER, "The number of frames whose sound holds error codes."},
};

const struct property_table dv_property_table = {
    .title = "DV",
    .definitions = definitions,
    .count = COUNT_OF(definitions),
};
