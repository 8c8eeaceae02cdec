/* The outcomes of outside checkers (--tool). */
#ifndef ASSAY_PARSERS_CORE_TOOL_RULES_H
#define ASSAY_PARSERS_CORE_TOOL_RULES_H

#include "parsers/core/rule.h"

enum tool_rule {
    TOOL_ACCEPTED,
    TOOL_REJECTED,
    TOOL_FAILED,
    TOOL_RULE_COUNT
};

extern const struct rule tool_rules[TOOL_RULE_COUNT];
extern const struct rule_table tool_rule_table;

#endif
