#include "parsers/core/tool/rules.h"

#include <limits.h>

const struct rule tool_rules[TOOL_RULE_COUNT] = {
    [TOOL_ACCEPTED] =
        {
            .id = "tool.accepted",
            .effect = EFFECT_INFO,
            .summary = "An outside checker, named with --tool, found nothing wrong.",
            .advice = ADVICE_NONE,
            .kept = UINT_MAX,
        },
    [TOOL_REJECTED] =
        {
            .id = "tool.rejected",
            .effect = EFFECT_INVALID,
            .loss = LOSS_POSSIBLE,
            .summary = "An outside checker, named with --tool, found fault with the file.",
            .clause = "The requirements of that checker",
            .advice = "Run the checker on the file for its whole report.",
            .kept = UINT_MAX,
        },
    [TOOL_FAILED] =
        {
            .id = "tool.failed",
            .effect = EFFECT_FAILURE,
            .loss = LOSS_POSSIBLE,
            .summary = "An outside checker, named with --tool, gave no verdict: it failed, crashed or ran "
                       "out of time.",
            .advice = "Run the checker on the file to see why. If it needs longer, raise --timeout.",
            .spares_verdict = true,
        },
};

const struct rule_table tool_rule_table = {tool_rules, TOOL_RULE_COUNT};
