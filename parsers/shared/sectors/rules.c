#include "parsers/shared/sectors/rules.h"

const struct rule sectors_rules[SECTORS_RULE_COUNT] = {
    [SECTORS_ZEROED] =
        {
            .id = "sector.zeroed",
            .effect = EFFECT_WARNING,
            .summary = "A picture's data gives way to zero bytes exactly at a disk block's start, and "
                       "returns exactly at a block's end or never.",
            .advice = "Black seldom lines up so; a lost disk block or a partial transfer does. Look at the "
                      "picture, and compare the file with another copy.",
        },
};

const struct rule_table sectors_rule_table = {sectors_rules, SECTORS_RULE_COUNT};
