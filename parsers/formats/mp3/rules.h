#ifndef ASSAY_PARSERS_FORMATS_MP3_RULES_H
#define ASSAY_PARSERS_FORMATS_MP3_RULES_H

#include "parsers/core/rule.h"

enum mp3_rule {
    MP3_NO_FRAMES,
    MP3_TRUNCATED,
    MP3_LOST_SYNC,
    MP3_FRAME_CRC,
    MP3_BAD_SIDE_INFORMATION,
    MP3_MISSING_RESERVOIR,
    MP3_MISSING_FRAMES,
    MP3_UNCOUNTED_FRAMES,
    MP3_SUMMARY_CRC,
    MP3_MUSIC_CRC,
    MP3_GAIN_CHANGED,
    MP3_FORMAT_CHANGE,
    MP3_INNER_TAG,
    MP3_LEADING_DATA,
    MP3_TRAILING_DATA,
    MP3_RULE_COUNT
};

extern const struct rule mp3_rules[MP3_RULE_COUNT];
extern const struct rule_table mp3_rule_table;

#endif
