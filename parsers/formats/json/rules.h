#ifndef ASSAY_PARSERS_FORMATS_JSON_RULES_H
#define ASSAY_PARSERS_FORMATS_JSON_RULES_H

#include "parsers/core/rule.h"

enum json_rule {
    JSON_SYNTAX,
    JSON_CUT_SHORT,
    JSON_NUL,
    JSON_BAD_CHARACTER,
    JSON_ENCODING,
    JSON_DIALECT,
    JSON_TEMPLATE,
    JSON_RULE_COUNT
};

extern const struct rule json_rules[JSON_RULE_COUNT];
extern const struct rule_table json_rule_table;

#endif
