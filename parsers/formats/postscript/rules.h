#ifndef ASSAY_PARSERS_FORMATS_POSTSCRIPT_RULES_H
#define ASSAY_PARSERS_FORMATS_POSTSCRIPT_RULES_H

#include "parsers/core/rule.h"

enum postscript_rule {
    POSTSCRIPT_NO_HEADER,
    POSTSCRIPT_CUT_SHORT,
    POSTSCRIPT_ZERO_RUN,
    POSTSCRIPT_BAD_SECTION,
    POSTSCRIPT_NO_END_MARKER,
    POSTSCRIPT_PAGE_COUNT,
    POSTSCRIPT_NO_BOUNDING_BOX,
    POSTSCRIPT_RULE_COUNT
};

extern const struct rule postscript_rules[POSTSCRIPT_RULE_COUNT];
extern const struct rule_table postscript_rule_table;

#endif
