#include "parsers/shared/xmp/rules.h"

const struct rule xmp_rules[XMP_RULE_COUNT] = {
    [XMP_NOT_WELL_FORMED] =
        {
            .id = "xmp.not-well-formed",
            .effect = EFFECT_WARNING,
            .summary = "Embedded XMP metadata is not well-formed XML.",
            .clause = "ISO 16684-1, 7.1; XML 1.0, 2.1",
            .advice = "The content is intact, but programs may ignore its XMP metadata.",
        },
    [XMP_NO_RDF] =
        {
            .id = "xmp.no-rdf",
            .effect = EFFECT_WARNING,
            .summary = "Embedded XMP metadata holds no rdf:RDF element.",
            .clause = "ISO 16684-1, 7.4",
            .advice = "The content is intact, but programs will find no XMP metadata in it.",
        },
    [XMP_NOT_EXAMINED] =
        {
            .id = "xmp.not-examined",
            .effect = EFFECT_INFO,
            .summary =
                "Embedded XMP metadata is in UTF-16 or UTF-32, or is too long, and was not read in full.",
            .advice = ADVICE_NONE,
        },
};

const struct rule_table xmp_rule_table = {xmp_rules, XMP_RULE_COUNT};
