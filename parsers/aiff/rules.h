#ifndef ASSAY_PARSERS_AIFF_RULES_H
#define ASSAY_PARSERS_AIFF_RULES_H

#include "parsers/rule.h"

enum aiff_rule {
    AIFF_MISSING_COMMON,
    AIFF_MISSING_SOUND,
    AIFF_SHORT_SOUND,
    AIFF_UNCOUNTED_SOUND,
    AIFF_MISSING_COMPRESSION_TYPE,
    AIFF_BAD_COMPRESSION_TYPE,
    AIFF_SAMPLE_SIZE,
    AIFF_MISSING_VERSION,
    AIFF_UNKNOWN_VERSION,
    AIFF_RECORDING_SIZE,
    AIFF_OVER_2_GIB,
    AIFF_NOT_DECODED,
    AIFF_RULE_COUNT
};

extern const struct rule aiff_rules[AIFF_RULE_COUNT];
extern const struct rule_table aiff_rule_table;

#endif
