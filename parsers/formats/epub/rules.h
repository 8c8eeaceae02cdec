#ifndef ASSAY_PARSERS_FORMATS_EPUB_RULES_H
#define ASSAY_PARSERS_FORMATS_EPUB_RULES_H

#include "parsers/core/rule.h"

enum epub_rule {
    EPUB_NO_PACKAGE_DOCUMENT,
    EPUB_BROKEN_SPINE,
    EPUB_MISSING_METADATA,
    EPUB_NO_NAVIGATION,
    EPUB_RULE_COUNT
};

extern const struct rule epub_rules[EPUB_RULE_COUNT];
extern const struct rule_table epub_rule_table;

#endif
