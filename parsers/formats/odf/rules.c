#include "parsers/formats/odf/rules.h"

const struct rule odf_rules[ODF_RULE_COUNT] = {
    [ODF_TYPE_CONFLICT] =
        {
            .id = "odf.type-conflict",
            .effect = EFFECT_INVALID,
            .loss = LOSS_NONE,
            .summary = "The entry `mimetype` and the manifest give different media types.",
            .clause = "OpenDocument 1.3 part 2, 3.3",
            .advice = ADVICE_REWRITE,
        },
};

const struct rule_table odf_rule_table = {odf_rules, ODF_RULE_COUNT};
