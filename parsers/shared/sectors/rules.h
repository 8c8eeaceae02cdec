#ifndef ASSAY_PARSERS_SHARED_SECTORS_RULES_H
#define ASSAY_PARSERS_SHARED_SECTORS_RULES_H

#include "parsers/core/rule.h"

enum sectors_rule {
    SECTORS_ZEROED,
    SECTORS_RULE_COUNT
};

extern const struct rule sectors_rules[SECTORS_RULE_COUNT];
extern const struct rule_table sectors_rule_table;

#endif
