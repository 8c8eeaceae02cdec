/* Rules about a file as such, whatever its format. The core and the scanner report them. */
#ifndef ASSAY_PARSERS_CORE_FILE_RULES_H
#define ASSAY_PARSERS_CORE_FILE_RULES_H

#include "parsers/core/rule.h"

enum file_rule {
    FILE_UNREADABLE,
    FILE_UNREADABLE_DIRECTORY,
    FILE_VANISHED,
    FILE_CHANGED,
    FILE_LIMIT,
    FILE_CRASHED,
    FILE_TIMEOUT,
    FILE_WRONG_SIGNATURE,
    FILE_EXTENSION_MISMATCH,
    FILE_EMPTY,
    FILE_ALL_ZEROS,
    FILE_NOT_REGULAR,
    FILE_RULE_COUNT
};

extern const struct rule file_rules[FILE_RULE_COUNT];
extern const struct rule_table file_rule_table;

#endif
