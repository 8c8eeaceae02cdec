#ifndef ASSAY_PARSERS_SHARED_BOXES_RULES_H
#define ASSAY_PARSERS_SHARED_BOXES_RULES_H

#include "parsers/core/rule.h"

enum boxes_rule {
    BOXES_CUT,
    BOXES_OVERRUN,
    BOXES_BAD_HEADER,
    BOXES_WRONG_SIZE,
    BOXES_RULE_COUNT
};

extern const struct rule boxes_rules[BOXES_RULE_COUNT];
extern const struct rule_table boxes_rule_table;

#endif
