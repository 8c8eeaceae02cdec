/* The rules of WARC beside those of all containers. */
#ifndef ASSAY_PARSERS_FORMATS_WARC_RULES_H
#define ASSAY_PARSERS_FORMATS_WARC_RULES_H

#include "parsers/core/rule.h"

enum warc_rule {
    WARC_MISSING_FIELD,
    WARC_REPEATED_FIELD,
    WARC_BAD_FIELD,
    WARC_MISSING_REFERENCE,
    WARC_SHORT_RECORD_END,
    WARC_DOUBTFUL_DIGEST,
    WARC_UNVERIFIED_PAYLOAD,
    WARC_RULE_COUNT
};

extern const struct rule warc_rules[WARC_RULE_COUNT];
extern const struct rule_table warc_rule_table;

#endif
