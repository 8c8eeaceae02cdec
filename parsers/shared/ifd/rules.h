#ifndef ASSAY_PARSERS_SHARED_IFD_RULES_H
#define ASSAY_PARSERS_SHARED_IFD_RULES_H

#include "parsers/core/rule.h"

enum ifd_rule {
    IFD_BAD_HEADER,
    IFD_NO_DIRECTORY,
    IFD_DIRECTORY_OUTSIDE,
    IFD_VALUE_OUTSIDE,
    IFD_LOOP,
    IFD_BLANK_DIRECTORY,
    IFD_UNUSABLE_FIELD,
    IFD_EMPTY_FIELD,
    IFD_UNALIGNED,
    IFD_OUT_OF_ORDER,
    IFD_REPEATED_TAG,
    IFD_UNKNOWN_TYPE,
    IFD_WRONG_TYPE,
    IFD_WRONG_COUNT,
    IFD_BAD_VALUE,
    IFD_BAD_DATE,
    IFD_UNTERMINATED_TEXT,
    IFD_RULE_COUNT
};

extern const struct rule ifd_rules[IFD_RULE_COUNT];
extern const struct rule_table ifd_rule_table;

#endif
