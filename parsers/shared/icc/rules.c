#include "parsers/shared/icc/rules.h"

const struct rule icc_rules[ICC_RULE_COUNT] = {
    [ICC_BAD_HEADER] =
        {
            .id = "icc.bad-header",
            .effect = EFFECT_WARNING,
            .summary = "An embedded colour profile has no sound ICC header.",
            .clause = "ICC.1:2022, 7.2",
            .advice =
                "The picture is intact, but its colours may show wrongly. Compare it with another copy.",
            .aliases = "JPEG-HUL-11",
        },
    [ICC_WRONG_SIZE] =
        {
            .id = "icc.wrong-size",
            .effect = EFFECT_WARNING,
            .summary = "An embedded colour profile is not of the size that it declares.",
            .clause = "ICC.1:2022, 7.2.2",
            .advice =
                "The picture is intact, but its colours may show wrongly. Compare it with another copy.",
        },
    [ICC_BAD_TAG] =
        {
            .id = "icc.bad-tag",
            .effect = EFFECT_WARNING,
            .summary = "A tag of an embedded colour profile lies outside the profile, or is empty.",
            .clause = "ICC.1:2022, 7.3",
            .advice =
                "The picture is intact, but its colours may show wrongly. Compare it with another copy.",
        },
    [ICC_MISSING_TAG] =
        {
            .id = "icc.missing-tag",
            .effect = EFFECT_WARNING,
            .summary = "An embedded colour profile lacks the tags that convert its colours.",
            .clause = "ICC.1:2022, 8.3 to 8.9",
            .advice =
                "The picture is intact, but its colours may show wrongly. Compare it with another copy.",
        },
};

const struct rule_table icc_rule_table = {icc_rules, ICC_RULE_COUNT};
