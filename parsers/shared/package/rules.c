#include "parsers/shared/package/rules.h"

const struct rule package_rules[PACKAGE_RULE_COUNT] = {
    [PACKAGE_MISSING_PART] =
        {
            .id = "package.missing-part",
            .effect = EFFECT_MALFORMED,
            .loss = LOSS_CERTAIN,
            .summary = "A part without which the package cannot be opened is missing.",
            .clause = "ECMA-376 part 2, Media Types stream and Relationships; OpenDocument 1.3 part 2, "
                      "2.2.1; EPUB 3.3, Container file and Package document",
            .advice = ADVICE_RESTORE,
        },
    [PACKAGE_MISSING_CONTENT] =
        {
            .id = "package.missing-content",
            .effect = EFFECT_INVALID,
            .loss = LOSS_CERTAIN,
            .summary = "The package refers to a part with text, pictures or other content, and lacks it.",
            .clause =
                "ECMA-376 part 2, Relationships; OpenDocument 1.3 part 2, 3.2; EPUB 3.3, The item element",
            .advice = ADVICE_RESTORE,
            .aliases = "RSC-001",
        },
    [PACKAGE_DANGLING_REFERENCE] =
        {
            .id = "package.dangling-reference",
            .effect = EFFECT_WARNING,
            .summary = "The package refers to a part that it lacks, and that readers do without.",
            .advice = ADVICE_REWRITE,
        },
    [PACKAGE_UNLISTED_PART] =
        {
            .id = "package.unlisted-part",
            .effect = EFFECT_WARNING,
            .summary = "A part is not in the manifest, or has no content type.",
            .clause = "ECMA-376 part 2, Media Types stream; OpenDocument 1.3 part 2, 3.2",
            .advice = ADVICE_REWRITE,
        },
    [PACKAGE_DUPLICATE_PART] =
        {
            .id = "package.duplicate-part",
            .effect = EFFECT_WARNING,
            .summary = "Two parts have the same name, so that readers may take either.",
            .clause = "ECMA-376 part 2, Part names; EPUB 3.3, File paths and file names",
            .advice = ADVICE_REWRITE,
            .aliases = "OPF-060",
        },
    [PACKAGE_BAD_MIMETYPE] =
        {
            .id = "package.bad-mimetype",
            .effect = EFFECT_WARNING,
            .summary =
                "The entry `mimetype` is missing, is not first, is compressed, or holds more than the type.",
            .clause = "OpenDocument 1.3 part 2, 3.3; EPUB 3.3, OCF ZIP container media type identification",
            .advice = ADVICE_REWRITE,
            .aliases = "PKG-006 PKG-007",
        },
    [PACKAGE_XML_SYNTAX] =
        {
            .id = "package.xml-syntax",
            .effect = EFFECT_MALFORMED,
            .loss = LOSS_POSSIBLE,
            .summary = "A part that the document needs is not well-formed XML.",
            .clause = "XML 1.0, 2.1",
            .advice = ADVICE_REWRITE,
            .aliases = "RSC-016",
        },
    [PACKAGE_MINOR_XML_SYNTAX] =
        {
            .id = "package.minor-xml-syntax",
            .effect = EFFECT_WARNING,
            .summary = "A part that readers do without is not well-formed XML.",
            .clause = "XML 1.0, 2.1",
            .advice = ADVICE_REWRITE,
        },
    [PACKAGE_ENCRYPTED] =
        {
            .id = "package.encrypted",
            .effect = EFFECT_UNDETERMINED,
            .summary = "Parts of the package are encrypted, so they were not checked.",
            .advice = "Keep the password or the licence with the file, or ask its producer for a copy that "
                      "is not encrypted.",
        },
    [PACKAGE_NOT_EXAMINED] =
        {
            .id = "package.not-examined",
            .effect = EFFECT_UNDETERMINED,
            .summary = "The package is written in a form that is checked only in part.",
            .advice = "Check that the content opens.",
        },
};

const struct rule_table package_rule_table = {package_rules, PACKAGE_RULE_COUNT};
