#ifndef ASSAY_PARSERS_SHARED_EXIF_RULES_H
#define ASSAY_PARSERS_SHARED_EXIF_RULES_H

#include "parsers/core/rule.h"

enum exif_rule {
    EXIF_DAMAGED,
    EXIF_IRREGULAR,
    EXIF_THUMBNAIL_OUTSIDE,
    EXIF_RULE_COUNT
};

extern const struct rule exif_rules[EXIF_RULE_COUNT];
extern const struct rule_table exif_rule_table;

#endif
