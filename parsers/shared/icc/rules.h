#ifndef ASSAY_PARSERS_SHARED_ICC_RULES_H
#define ASSAY_PARSERS_SHARED_ICC_RULES_H

#include "parsers/core/rule.h"

enum icc_rule {
    ICC_BAD_HEADER,
    ICC_WRONG_SIZE,
    ICC_BAD_TAG,
    ICC_MISSING_TAG,
    ICC_RULE_COUNT
};

extern const struct rule icc_rules[ICC_RULE_COUNT];
extern const struct rule_table icc_rule_table;

#endif
