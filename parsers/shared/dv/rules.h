#ifndef ASSAY_PARSERS_SHARED_DV_RULES_H
#define ASSAY_PARSERS_SHARED_DV_RULES_H

#include "parsers/core/rule.h"

enum dv_rule {
    DV_TRUNCATED,
    DV_BAD_BLOCK_ID,
    DV_CONCEALED_ERRORS,
    DV_AUDIO_ERRORS,
    DV_SYSTEM_CHANGE,
    DV_FRAME_EXCESS,
    DV_RULE_COUNT
};

extern const struct rule dv_rules[DV_RULE_COUNT];
extern const struct rule_table dv_rule_table;

#endif
