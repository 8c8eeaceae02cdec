#ifndef ASSAY_PARSERS_SHARED_TAGS_RULES_H
#define ASSAY_PARSERS_SHARED_TAGS_RULES_H

#include "parsers/core/rule.h"

enum tags_rule {
    TAGS_TRUNCATED,
    TAGS_BROKEN,
    TAGS_BAD_COMMENT,
    TAGS_RULE_COUNT
};

extern const struct rule tags_rules[TAGS_RULE_COUNT];
extern const struct rule_table tags_rule_table;

#endif
