#include "parsers/shared/tags/rules.h"

const struct rule tags_rules[TAGS_RULE_COUNT] = {
    [TAGS_TRUNCATED] =
        {
            .id = "tags.truncated",
            .effect = EFFECT_MALFORMED,
            .loss = LOSS_CERTAIN,
            .summary = "The file ends inside the tag in front of its sound.",
            .clause = "ID3v2.4 main structure, 3.1; APEv2, tag header",
            .advice = ADVICE_RESTORE,
        },
    [TAGS_BROKEN] =
        {
            .id = "tags.broken",
            .effect = EFFECT_WARNING,
            .summary = "A frame or item of an ID3 or APE tag is broken, so the rest of the tag was not read.",
            .clause = "ID3v2.4 main structure, 3.3 and 4; APEv2, tag item",
            .advice = "The sound is not affected. Check that the descriptions and pictures still show.",
        },
    [TAGS_BAD_COMMENT] =
        {
            .id = "tags.bad-comment",
            .effect = EFFECT_WARNING,
            .summary = "A Vorbis comment has no equals sign between its name and its value.",
            .clause = "RFC 9639, 8.6; Vorbis I, 5.2.2",
            .advice = "The sound is not affected. Programs will pass over that comment.",
        },
};

const struct rule_table tags_rule_table = {tags_rules, TAGS_RULE_COUNT};
