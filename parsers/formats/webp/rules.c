#include "parsers/formats/webp/rules.h"

const struct rule webp_rules[WEBP_RULE_COUNT] = {
    [WEBP_MISSING_IMAGE] =
        {
            .id = "webp.missing-image",
            .effect = EFFECT_MALFORMED,
            .loss = LOSS_CERTAIN,
            .summary = "The file or a frame holds no image, or an animation has no ANIM chunk.",
            .clause = "RFC 9649, 2.5 to 2.7",
            .advice = ADVICE_RESTORE,
        },
    [WEBP_BAD_BITSTREAM] =
        {
            .id = "webp.bad-bitstream",
            .effect = EFFECT_MALFORMED,
            .loss = LOSS_POSSIBLE,
            .summary =
                "The header of a VP8, VP8L or ALPH chunk is broken, or declares more than the chunk holds.",
            .clause = "RFC 9649, 2.7.1.2 and 3.4; RFC 6386, 9.1",
            .advice = ADVICE_RESTORE,
        },
    [WEBP_WRONG_DIMENSIONS] =
        {
            .id = "webp.wrong-dimensions",
            .effect = EFFECT_INVALID,
            .loss = LOSS_POSSIBLE,
            .summary = "An image does not have the size of its canvas or frame, or a frame reaches outside "
                       "the canvas.",
            .clause = "RFC 9649, 2.7, 2.7.1.1 and 2.7.2",
            .advice = ADVICE_REWRITE,
        },
    [WEBP_MISPLACED_CHUNK] =
        {
            .id = "webp.misplaced-chunk",
            .effect = EFFECT_INVALID,
            .loss = LOSS_POSSIBLE,
            .summary = "A chunk that is needed to show the image is repeated, out of order, or of the wrong "
                       "kind for a still or animated file.",
            .clause = "RFC 9649, 2.7 and 2.7.2",
            .advice = ADVICE_REWRITE,
        },
    [WEBP_WRONG_FLAGS] =
        {
            .id = "webp.wrong-flags",
            .effect = EFFECT_WARNING,
            .summary = "The file's header does not announce the metadata or frames that it has, or announces "
                       "others.",
            .clause = "RFC 9649, 2.7 and 2.7.1.1",
            .advice = "Readers may ignore the colour profile or metadata. Tell the producer, if the file is "
                      "newly made.",
        },
    [WEBP_CORRUPT_DATA] =
        {
            .id = "webp.corrupt-data",
            .effect = EFFECT_MALFORMED,
            .loss = LOSS_CERTAIN,
            .summary = "An image's data cannot be decoded.",
            .clause = "RFC 9649, 3; RFC 6386",
            .advice = ADVICE_RESTORE,
        },
};

const struct rule_table webp_rule_table = {webp_rules, WEBP_RULE_COUNT};
