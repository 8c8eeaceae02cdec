#ifndef ASSAY_PARSERS_FORMATS_MXF_RULES_H
#define ASSAY_PARSERS_FORMATS_MXF_RULES_H

#include "parsers/core/rule.h"

enum mxf_rule {
    MXF_NO_HEADER_PARTITION,
    MXF_BAD_KEY,
    MXF_CUT_SHORT,
    MXF_BAD_PARTITION,
    MXF_BAD_SET,
    MXF_MISSING_METADATA,
    MXF_BAD_INDEX,
    MXF_BAD_RANDOM_INDEX,
    MXF_MISSING_ESSENCE,
    MXF_BAD_ELEMENT,
    MXF_IRREGULAR_PARTITION,
    MXF_NOT_FINALIZED,
    MXF_TRAILING_DATA,
    MXF_STRUCTURE_ONLY,
    MXF_ENCRYPTED,
    MXF_RULE_COUNT
};

extern const struct rule mxf_rules[MXF_RULE_COUNT];
extern const struct rule_table mxf_rule_table;

#endif
