#include "parsers/formats/epub/rules.h"

const struct rule epub_rules[EPUB_RULE_COUNT] = {
    [EPUB_NO_PACKAGE_DOCUMENT] =
        {
            .id = "epub.no-package-document",
            .effect = EFFECT_MALFORMED,
            .loss = LOSS_POSSIBLE,
            .summary = "The container file names no package document, or what it names is none.",
            .clause = "EPUB 3.3, The rootfile element and The package element",
            .advice = ADVICE_REWRITE,
            .aliases = "RSC-003",
        },
    [EPUB_BROKEN_SPINE] =
        {
            .id = "epub.broken-spine",
            .effect = EFFECT_INVALID,
            .loss = LOSS_POSSIBLE,
            .summary = "The spine is empty, or names an item that the manifest lacks.",
            .clause = "EPUB 3.3, The spine element and The itemref element",
            .advice = ADVICE_REWRITE,
            .aliases = "OPF-049",
        },
    [EPUB_MISSING_METADATA] =
        {
            .id = "epub.missing-metadata",
            .effect = EFFECT_WARNING,
            .summary = "The title, the identifier, the language or the version is missing.",
            .clause = "EPUB 3.3, The metadata element and The package element",
            .advice = ADVICE_REWRITE,
        },
    [EPUB_NO_NAVIGATION] =
        {
            .id = "epub.no-navigation",
            .effect = EFFECT_WARNING,
            .summary = "The manifest has no navigation document and no NCX.",
            .clause = "EPUB 3.3, Resource properties; OPF 2.0.1, 2.4.1",
            .advice = ADVICE_REWRITE,
        },
};

const struct rule_table epub_rule_table = {epub_rules, EPUB_RULE_COUNT};
