#ifndef ASSAY_PARSERS_SHARED_XMP_RULES_H
#define ASSAY_PARSERS_SHARED_XMP_RULES_H

#include "parsers/core/rule.h"

enum xmp_rule {
    XMP_NOT_WELL_FORMED,
    XMP_NO_RDF,
    XMP_NOT_EXAMINED,
    XMP_RULE_COUNT
};

extern const struct rule xmp_rules[XMP_RULE_COUNT];
extern const struct rule_table xmp_rule_table;

#endif
