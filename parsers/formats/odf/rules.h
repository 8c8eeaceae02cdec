#ifndef ASSAY_PARSERS_FORMATS_ODF_RULES_H
#define ASSAY_PARSERS_FORMATS_ODF_RULES_H

#include "parsers/core/rule.h"

enum odf_rule {
    ODF_TYPE_CONFLICT,
    ODF_RULE_COUNT
};

extern const struct rule odf_rules[ODF_RULE_COUNT];
extern const struct rule_table odf_rule_table;

#endif
