#ifndef ASSAY_PARSERS_SHARED_COMPOUND_RULES_H
#define ASSAY_PARSERS_SHARED_COMPOUND_RULES_H

#include "parsers/core/rule.h"

enum compound_rule {
    COMPOUND_BAD_HEADER,
    COMPOUND_UNUSUAL_HEADER,
    COMPOUND_TRUNCATED,
    COMPOUND_SHORT_FILE,
    COMPOUND_BROKEN_CHAIN,
    COMPOUND_SHARED_SECTOR,
    COMPOUND_BROKEN_DIRECTORY,
    COMPOUND_REPEATED_NAME,
    COMPOUND_RULE_COUNT
};

extern const struct rule compound_rules[COMPOUND_RULE_COUNT];
extern const struct rule_table compound_rule_table;

#endif
