/* The rules of ARC beside those of all containers. */
#ifndef ASSAY_PARSERS_FORMATS_ARC_RULES_H
#define ASSAY_PARSERS_FORMATS_ARC_RULES_H

#include "parsers/core/rule.h"

enum arc_rule {
    ARC_BAD_FIELD,
    ARC_RULE_COUNT
};

extern const struct rule arc_rules[ARC_RULE_COUNT];
extern const struct rule_table arc_rule_table;

#endif
