#ifndef ASSAY_PARSERS_FORMATS_AVI_RULES_H
#define ASSAY_PARSERS_FORMATS_AVI_RULES_H

#include "parsers/core/rule.h"

enum avi_rule {
    AVI_MISSING_CHUNK,
    AVI_HEADER_ORDER,
    AVI_STREAM_COUNT,
    AVI_BAD_RATE,
    AVI_BAD_DIMENSIONS,
    AVI_UNKNOWN_STREAM,
    AVI_FRAME_COUNT,
    AVI_MISSING_SEGMENT,
    AVI_BAD_INDEX,
    AVI_INDEX_MISMATCH,
    AVI_INDEX_SIZE,
    AVI_UNINDEXED_CHUNKS,
    AVI_MISSING_INDEX,
    AVI_BAD_INFO,
    AVI_RULE_COUNT
};

extern const struct rule avi_rules[AVI_RULE_COUNT];
extern const struct rule_table avi_rule_table;

#endif
