#ifndef ASSAY_PARSERS_FORMATS_MAIL_RULES_H
#define ASSAY_PARSERS_FORMATS_MAIL_RULES_H

#include "parsers/core/rule.h"

enum mail_rule {
    MAIL_NO_HEADER,
    MAIL_CUT_SHORT,
    MAIL_MISSING_CLOSING_BOUNDARY,
    MAIL_NO_BOUNDARY,
    MAIL_BAD_BASE64,
    MAIL_ZERO_RUN,
    MAIL_NO_FINAL_LINE_END,
    MAIL_ENCRYPTED,
    MAIL_UNCLOSED_PART,
    MAIL_SLOPPY_ENCODING,
    MAIL_STRAY_HEADER_LINE,
    MAIL_MISSING_FIELD,
    MAIL_RULE_COUNT
};

extern const struct rule mail_rules[MAIL_RULE_COUNT];
extern const struct rule_table mail_rule_table;

#endif
