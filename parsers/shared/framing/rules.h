#ifndef ASSAY_PARSERS_SHARED_FRAMING_RULES_H
#define ASSAY_PARSERS_SHARED_FRAMING_RULES_H

#include "parsers/core/rule.h"

enum framing_rule {
    FRAMING_BROKEN,
    FRAMING_ZERO_RUN,
    FRAMING_RULE_COUNT
};

extern const struct rule framing_rules[FRAMING_RULE_COUNT];
extern const struct rule_table framing_rule_table;

#endif
