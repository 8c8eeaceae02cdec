#ifndef ASSAY_PARSERS_FORMATS_HEIF_RULES_H
#define ASSAY_PARSERS_FORMATS_HEIF_RULES_H

#include "parsers/core/rule.h"

enum heif_rule {
    HEIF_MISSING_BOX,
    HEIF_BAD_FIELD,
    HEIF_DATA_PAST_END,
    HEIF_BAD_REFERENCE,
    HEIF_INCOMPLETE_ITEM,
    HEIF_BAD_GRID,
    HEIF_CORRUPT_DATA,
    HEIF_TRAILING_DATA,
    HEIF_NOT_JUDGED,
    HEIF_NOT_DECODED,
    HEIF_RULE_COUNT
};

extern const struct rule heif_rules[HEIF_RULE_COUNT];
extern const struct rule_table heif_rule_table;

#endif
