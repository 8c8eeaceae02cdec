#ifndef ASSAY_PARSERS_STREAM_RULES_H
#define ASSAY_PARSERS_STREAM_RULES_H

#include "parsers/rule.h"

enum stream_rule {
    STREAM_CODEC_NOT_JUDGED,
    STREAM_CODEC_NOT_READ,
    STREAM_DAMAGED_FRAMES,
    STREAM_WIDTH_MISMATCH,
    STREAM_HEIGHT_MISMATCH,
    STREAM_ASPECT_MISMATCH,
    STREAM_INTERLACING_MISMATCH,
    STREAM_DEPTH_MISMATCH,
    STREAM_COLOR_MISMATCH,
    STREAM_RULE_COUNT
};

extern const struct rule stream_rules[STREAM_RULE_COUNT];
extern const struct rule_table stream_rule_table;

#endif
