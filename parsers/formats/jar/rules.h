#ifndef ASSAY_PARSERS_FORMATS_JAR_RULES_H
#define ASSAY_PARSERS_FORMATS_JAR_RULES_H

#include "parsers/core/rule.h"

enum jar_rule {
    JAR_BAD_MANIFEST,
    JAR_DIGEST_MISMATCH,
    JAR_RULE_COUNT
};

extern const struct rule jar_rules[JAR_RULE_COUNT];
extern const struct rule_table jar_rule_table;

#endif
