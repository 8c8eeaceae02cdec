/* Rules about fetching a file from a server. The scanner reports them. */
#ifndef ASSAY_PARSERS_CORE_REMOTE_RULES_H
#define ASSAY_PARSERS_CORE_REMOTE_RULES_H

#include "parsers/core/rule.h"

enum remote_rule {
    REMOTE_UNAVAILABLE,
    REMOTE_REFUSED,
    REMOTE_UNTRUSTED,
    REMOTE_BAD_REDIRECT,
    REMOTE_BAD_RESPONSE,
    REMOTE_OFFLINE,
    REMOTE_CHECKSUM_MISMATCH,
    REMOTE_RULE_COUNT
};

extern const struct rule remote_rules[REMOTE_RULE_COUNT];
extern const struct rule_table remote_rule_table;

#endif
