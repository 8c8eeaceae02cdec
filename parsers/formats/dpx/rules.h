#ifndef ASSAY_PARSERS_FORMATS_DPX_RULES_H
#define ASSAY_PARSERS_FORMATS_DPX_RULES_H

#include "parsers/core/rule.h"

enum dpx_rule {
    DPX_BAD_SIGNATURE,
    DPX_TRUNCATED,
    DPX_BAD_HEADER,
    DPX_BAD_OFFSET,
    DPX_WRONG_FILE_SIZE,
    DPX_MISSING_PADDING,
    DPX_ODD_FIELD,
    DPX_UNKNOWN_LAYOUT,
    DPX_ENCRYPTED,
    DPX_RULE_COUNT
};

extern const struct rule dpx_rules[DPX_RULE_COUNT];
extern const struct rule_table dpx_rule_table;

#endif
