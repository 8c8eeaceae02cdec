#ifndef ASSAY_PARSERS_FORMATS_BMP_RULES_H
#define ASSAY_PARSERS_FORMATS_BMP_RULES_H

#include "parsers/core/rule.h"

enum bmp_rule {
    BMP_TRUNCATED,
    BMP_BAD_HEADER,
    BMP_BAD_OFFSET,
    BMP_BAD_RUNS,
    BMP_BAD_MASKS,
    BMP_BAD_EMBEDDED_IMAGE,
    BMP_WRONG_SIZE,
    BMP_UNTIDY_END,
    BMP_UNKNOWN_KIND,
    BMP_RULE_COUNT
};

extern const struct rule bmp_rules[BMP_RULE_COUNT];
extern const struct rule_table bmp_rule_table;

#endif
