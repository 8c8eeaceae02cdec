#ifndef ASSAY_PARSERS_FORMATS_OGG_RULES_H
#define ASSAY_PARSERS_FORMATS_OGG_RULES_H

#include "parsers/core/rule.h"

enum ogg_rule {
    OGG_TRUNCATED,
    OGG_PAGE_CRC,
    OGG_LOST_SYNC,
    OGG_MISSING_PAGE,
    OGG_LATE_START,
    OGG_MISSING_END,
    OGG_STRAY_PAGE,
    OGG_BROKEN_PACKET,
    OGG_GRANULE_ORDER,
    OGG_BAD_CODEC_HEADER,
    OGG_BAD_PACKET,
    OGG_LONG_PACKET,
    OGG_TRAILING_DATA,
    OGG_RULE_COUNT
};

extern const struct rule ogg_rules[OGG_RULE_COUNT];
extern const struct rule_table ogg_rule_table;

#endif
