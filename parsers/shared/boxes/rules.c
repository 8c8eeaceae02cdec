#include "parsers/shared/boxes/rules.h"

const struct rule boxes_rules[BOXES_RULE_COUNT] = {
    [BOXES_CUT] =
        {
            .id = "box.cut",
            .effect = EFFECT_MALFORMED,
            .loss = LOSS_CERTAIN,
            .summary = "The file ends inside a box.",
            .clause = "ISO/IEC 15444-1, I.4; ISO/IEC 14496-12, 4.2",
            .advice = ADVICE_RESTORE,
        },
    [BOXES_OVERRUN] =
        {
            .id = "box.overrun",
            .effect = EFFECT_MALFORMED,
            .loss = LOSS_POSSIBLE,
            .summary = "The boxes inside a box do not add up to its length.",
            .clause = "ISO/IEC 15444-1, I.4; ISO/IEC 14496-12, 4.2",
            .advice = ADVICE_RESTORE,
            .aliases = "JPEG2000-HUL-53 JPEG2000-HUL-54 JPEG2000-HUL-56",
        },
    [BOXES_BAD_HEADER] =
        {
            .id = "box.bad-header",
            .effect = EFFECT_MALFORMED,
            .loss = LOSS_POSSIBLE,
            .summary = "A box header is zeroed, or declares a length that is shorter than itself.",
            .clause = "ISO/IEC 15444-1, I.4; ISO/IEC 14496-12, 4.2",
            .advice = ADVICE_RESTORE,
        },
    [BOXES_WRONG_SIZE] =
        {
            .id = "box.wrong-size",
            .effect = EFFECT_MALFORMED,
            .loss = LOSS_POSSIBLE,
            .summary = "The length of a box does not fit the fields that its type has.",
            .clause = "ISO/IEC 15444-1, I.4 and I.5; ISO/IEC 14496-12, 4.2",
            .advice = ADVICE_RESTORE,
            .aliases = "JPEG2000-HUL-4 JPEG2000-HUL-5 JPEG2000-HUL-23 JPEG2000-HUL-27 JPEG2000-HUL-49",
        },
};

const struct rule_table boxes_rule_table = {boxes_rules, BOXES_RULE_COUNT};
