#include "parsers/formats/heif/rules.h"

const struct rule heif_rules[HEIF_RULE_COUNT] = {
    [HEIF_MISSING_BOX] =
        {
            .id = "heif.missing-box",
            .effect = EFFECT_MALFORMED,
            .loss = LOSS_POSSIBLE,
            .summary = "A box that every image file needs is missing.",
            .clause = "ISO/IEC 23008-12, 6.2, 10.2 and 10.3",
            .advice = ADVICE_RESTORE,
        },
    [HEIF_BAD_FIELD] =
        {
            .id = "heif.bad-field",
            .effect = EFFECT_MALFORMED,
            .loss = LOSS_POSSIBLE,
            .summary = "A box that describes the items has a field with a value that it cannot have.",
            .clause = "ISO/IEC 14496-12, 8.11",
            .advice = ADVICE_RESTORE,
        },
    [HEIF_DATA_PAST_END] =
        {
            .id = "heif.data-past-end",
            .effect = EFFECT_MALFORMED,
            .loss = LOSS_CERTAIN,
            .summary = "An item's data lies past the end of the file, or of the Item Data box.",
            .clause = "ISO/IEC 14496-12, 8.11.3",
            .advice = ADVICE_RESTORE,
        },
    [HEIF_BAD_REFERENCE] =
        {
            .id = "heif.bad-reference",
            .effect = EFFECT_INVALID,
            .loss = LOSS_POSSIBLE,
            .summary = "A box names an item or a property that the file does not have.",
            .clause = "ISO/IEC 14496-12, 8.11.4, 8.11.12 and 8.11.14",
            .advice = ADVICE_REWRITE,
        },
    [HEIF_INCOMPLETE_ITEM] =
        {
            .id = "heif.incomplete-item",
            .effect = EFFECT_INVALID,
            .loss = LOSS_POSSIBLE,
            .summary = "An image has no data, no size, or no configuration for its decoder.",
            .clause = "ISO/IEC 23008-12, 6.5.3 and annex B; AV1 Image File Format, 2.1 and 2.2.1",
            .advice = ADVICE_REWRITE,
        },
    [HEIF_BAD_GRID] =
        {
            .id = "heif.bad-grid",
            .effect = EFFECT_INVALID,
            .loss = LOSS_POSSIBLE,
            .summary = "A grid does not have the tiles that it declares, or they do not cover it.",
            .clause = "ISO/IEC 23008-12, 6.6.2.3",
            .advice = ADVICE_REWRITE,
        },
    [HEIF_CORRUPT_DATA] =
        {
            .id = "heif.corrupt-data",
            .effect = EFFECT_MALFORMED,
            .loss = LOSS_CERTAIN,
            .summary = "An image's coded data cannot be decoded.",
            .clause = "ISO/IEC 23008-12, annex B; AV1 Image File Format, 2.1",
            .advice = ADVICE_RESTORE,
        },
    [HEIF_TRAILING_DATA] =
        {
            .id = "heif.trailing-data",
            .effect = EFFECT_WARNING,
            .summary = "Bytes that are no box follow the last one.",
            .clause = "ISO/IEC 14496-12, 4.2",
            .advice = "Readers ignore them. Check what they are before you rewrite the file.",
        },
    [HEIF_NOT_JUDGED] =
        {
            .id = "heif.not-judged",
            .effect = EFFECT_UNDETERMINED,
            .summary =
                "An image is encrypted, lies in another file, or is coded in a way that is not checked.",
            .advice = "Check that the picture opens.",
        },
    [HEIF_NOT_DECODED] =
        {
            .id = "heif.not-decoded",
            .effect = EFFECT_INFO,
            .summary = "An image's framing was checked, but the installed libheif does not decode it.",
            .advice =
                "This is no fault of the file. A newer libheif, or one with more codecs, may decode it.",
        },
};

const struct rule_table heif_rule_table = {heif_rules, HEIF_RULE_COUNT};
