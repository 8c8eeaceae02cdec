#ifndef ASSAY_PARSERS_FORMATS_RTF_RULES_H
#define ASSAY_PARSERS_FORMATS_RTF_RULES_H

#include "parsers/core/rule.h"

enum rtf_rule {
    RTF_NO_HEADER,
    RTF_CUT_SHORT,
    RTF_ZERO_RUN,
    RTF_BAD_ESCAPE,
    RTF_DATA_AFTER_END,
    RTF_RULE_COUNT
};

extern const struct rule rtf_rules[RTF_RULE_COUNT];
extern const struct rule_table rtf_rule_table;

#endif
