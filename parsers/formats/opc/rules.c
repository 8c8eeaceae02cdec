#include "parsers/formats/opc/rules.h"

const struct rule opc_rules[OPC_RULE_COUNT] = {
    [OPC_NO_MAIN_PART] =
        {
            .id = "opc.no-main-part",
            .effect = EFFECT_INVALID,
            .loss = LOSS_POSSIBLE,
            .summary = "No relationship of the package leads to the document's main part.",
            .clause = "ECMA-376 part 1, 11.2, 12.2 and 13.2",
            .advice = ADVICE_RESTORE,
        },
    [OPC_UNTYPED_PART] =
        {
            .id = "opc.untyped-part",
            .effect = EFFECT_INVALID,
            .loss = LOSS_NONE,
            .summary = "A part with content that the document uses has no content type.",
            .clause = "ECMA-376 part 2, Media Types stream",
            .advice = ADVICE_REWRITE,
        },
    [OPC_BAD_RELATIONSHIP] =
        {
            .id = "opc.bad-relationship",
            .effect = EFFECT_WARNING,
            .summary = "A relationship lacks its id, its type or its target.",
            .clause = "ECMA-376 part 2, Relationships",
            .advice = ADVICE_REWRITE,
        },
};

const struct rule_table opc_rule_table = {opc_rules, OPC_RULE_COUNT};
