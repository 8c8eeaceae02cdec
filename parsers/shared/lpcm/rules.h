#ifndef ASSAY_PARSERS_SHARED_LPCM_RULES_H
#define ASSAY_PARSERS_SHARED_LPCM_RULES_H

#include "parsers/core/rule.h"

enum lpcm_rule {
    LPCM_NOT_INTEGER,
    LPCM_BAD_DEPTH,
    LPCM_UNUSUAL_DEPTH,
    LPCM_BYTE_RATE,
    LPCM_BLOCK_ALIGN,
    LPCM_UNUSUAL_PACKING,
    LPCM_BAD_CHANNELS,
    LPCM_BAD_RATE,
    LPCM_UNUSUAL_RATE,
    LPCM_PARTIAL_FRAME,
    LPCM_ZEROED_SECTOR,
    LPCM_NOT_FINITE,
    LPCM_RULE_COUNT
};

extern const struct rule lpcm_rules[LPCM_RULE_COUNT];
extern const struct rule_table lpcm_rule_table;

#endif
