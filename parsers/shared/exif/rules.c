#include "parsers/shared/exif/rules.h"

const struct rule exif_rules[EXIF_RULE_COUNT] = {
    [EXIF_DAMAGED] =
        {
            .id = "exif.damaged",
            .effect = EFFECT_WARNING,
            .summary = "The embedded Exif metadata is damaged; the picture itself is not affected.",
            .clause = "Exif 2.32, 4.6.2",
            .advice = "Some of the metadata may be lost. Compare with another copy, if there is one.",
            .aliases = "TIFF-HUL-70",
        },
    [EXIF_IRREGULAR] =
        {
            .id = "exif.irregular",
            .effect = EFFECT_INFO,
            .summary =
                "The embedded Exif metadata departs from its specification in a way that readers accept.",
            .clause = "Exif 2.32, 4.6",
            .advice = ADVICE_NONE,
        },
    [EXIF_THUMBNAIL_OUTSIDE] =
        {
            .id = "exif.thumbnail-outside",
            .effect = EFFECT_WARNING,
            .summary =
                "The Exif thumbnail lies past the end of the metadata; the picture itself is not affected.",
            .clause = "Exif 2.32, 4.5.8",
            .advice = "An editor probably dropped the thumbnail. Nothing is needed unless you rely on it.",
        },
};

const struct rule_table exif_rule_table = {exif_rules, EXIF_RULE_COUNT};
