#ifndef ASSAY_PARSERS_MP4_RULES_H
#define ASSAY_PARSERS_MP4_RULES_H

#include "parsers/rule.h"

enum mp4_rule {
    MP4_NO_MOVIE,
    MP4_MISSING_BOX,
    MP4_REPEATED_BOX,
    MP4_BAD_FIELD,
    MP4_BAD_CHUNK_MAP,
    MP4_TABLE_MISMATCH,
    MP4_LOOSE_TABLE,
    MP4_DATA_PAST_END,
    MP4_MISPLACED_DATA,
    MP4_ZEROED_SAMPLE,
    MP4_UNKNOWN_TRACK,
    MP4_FRAGMENT_ORDER,
    MP4_BAD_COMPRESSED_MOVIE,
    MP4_TRAILING_DATA,
    MP4_EXTERNAL_MEDIA,
    MP4_STRUCTURE_ONLY,
    MP4_RULE_COUNT
};

extern const struct rule mp4_rules[MP4_RULE_COUNT];
extern const struct rule_table mp4_rule_table;

#endif
