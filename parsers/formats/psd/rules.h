#ifndef ASSAY_PARSERS_FORMATS_PSD_RULES_H
#define ASSAY_PARSERS_FORMATS_PSD_RULES_H

#include "parsers/core/rule.h"

enum psd_rule {
    PSD_BAD_HEADER,
    PSD_TRUNCATED,
    PSD_BAD_COLOR_DATA,
    PSD_BAD_RESOURCE,
    PSD_BAD_LAYER,
    PSD_BAD_BLOCK,
    PSD_CORRUPT_DATA,
    PSD_TRAILING_DATA,
    PSD_RULE_COUNT
};

extern const struct rule psd_rules[PSD_RULE_COUNT];
extern const struct rule_table psd_rule_table;

#endif
