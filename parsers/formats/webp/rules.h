#ifndef ASSAY_PARSERS_FORMATS_WEBP_RULES_H
#define ASSAY_PARSERS_FORMATS_WEBP_RULES_H

#include "parsers/core/rule.h"

enum webp_rule {
    WEBP_MISSING_IMAGE,
    WEBP_BAD_BITSTREAM,
    WEBP_WRONG_DIMENSIONS,
    WEBP_MISPLACED_CHUNK,
    WEBP_WRONG_FLAGS,
    WEBP_CORRUPT_DATA,
    WEBP_RULE_COUNT
};

extern const struct rule webp_rules[WEBP_RULE_COUNT];
extern const struct rule_table webp_rule_table;

#endif
