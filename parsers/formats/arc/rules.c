#include "parsers/formats/arc/rules.h"

const struct rule arc_rules[ARC_RULE_COUNT] = {
    [ARC_BAD_FIELD] =
        {
            .id = "arc.bad-field",
            .effect = EFFECT_INVALID,
            .loss = LOSS_NONE,
            .summary = "A record's header line lacks its address or its date.",
            .clause = "Arc File Format 1.0, The URL Record",
            .advice = ADVICE_REWRITE,
        },
};

const struct rule_table arc_rule_table = {arc_rules, ARC_RULE_COUNT};
