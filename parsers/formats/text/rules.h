#ifndef ASSAY_PARSERS_FORMATS_TEXT_RULES_H
#define ASSAY_PARSERS_FORMATS_TEXT_RULES_H

#include "parsers/core/rule.h"

enum text_rule {
    TEXT_BAD_SEQUENCE,
    TEXT_CUT_CHARACTER,
    TEXT_ZERO_RUN,
    TEXT_BINARY_DATA,
    TEXT_NUL,
    TEXT_MIXED_ENCODINGS,
    TEXT_MIXED_LINE_ENDS,
    TEXT_RULE_COUNT
};

extern const struct rule text_rules[TEXT_RULE_COUNT];
extern const struct rule_table text_rule_table;

#endif
