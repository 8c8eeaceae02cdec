#include "parsers/formats/html/rules.h"

const struct rule html_rules[HTML_RULE_COUNT] = {
    [HTML_RULE_CUT_SHORT] =
        {
            .id = "html.cut-short",
            .effect = EFFECT_MALFORMED,
            .loss = LOSS_CERTAIN,
            .summary = "The file ends inside a tag, a comment or an element that must be closed.",
            .clause =
                "ISO 8879, 7.3.1.2, 7.4 and 10.3; HTML Living Standard, 13.2.2 (eof-in-tag) and 13.2.6.4.7",
            .advice = ADVICE_RESTORE,
        },
    [HTML_RULE_MAY_BE_CUT] =
        {
            .id = "html.may-be-cut",
            .effect = EFFECT_WARNING,
            .summary = "The page has a start tag for html or body, and ends with the end tag of neither.",
            .advice = "HTML allows this, but a cut leaves the same. Look at the end of the page.",
        },
    [HTML_RULE_ZERO_RUN] =
        {
            .id = "html.zero-run",
            .effect = EFFECT_MALFORMED,
            .loss = LOSS_CERTAIN,
            .summary = "The page holds many zero bytes, as a lost disk block or a crash leaves.",
            .clause = "HTML 4.01, 20.1; HTML Living Standard, 13.2.2 (unexpected-null-character)",
            .advice = ADVICE_RESTORE,
        },
    [HTML_RULE_BAD_CHARACTER] =
        {
            .id = "html.bad-character",
            .effect = EFFECT_MALFORMED,
            .loss = LOSS_POSSIBLE,
            .summary = "Some bytes of a Unicode page are no character.",
            .clause = "HTML 4.01, 5.2; Unicode 15, 3.9",
            .advice = "Look at the line: it is damage, or text pasted in from another encoding.",
        },
    [HTML_RULE_CHARSET_MISMATCH] =
        {
            .id = "html.charset-mismatch",
            .effect = EFFECT_WARNING,
            .summary = "The page is not in the encoding that it declares, or mixes encodings.",
            .advice = "Some characters may show wrongly. Record the true encoding with the file.",
        },
    [HTML_RULE_CONTROL_CHARACTER] =
        {
            .id = "html.control-character",
            .effect = EFFECT_INVALID,
            .loss = LOSS_NONE,
            .summary = "The page holds a control character that HTML leaves unused.",
            .clause = "HTML 4.01, 20.1; HTML 3.2, SGML Declaration",
            .advice = "Browsers show such pages all the same. Record it with the file, or ask its producer "
                      "for a conforming page.",
        },
    [HTML_RULE_STRAY_CONTROL] =
        {
            .id = "html.stray-control",
            .effect = EFFECT_WARNING,
            .summary = "A page that is not validated holds a control character.",
            .advice = "Look at the line: it may be damage.",
        },
    [HTML_RULE_NOT_VALIDATED] =
        {
            .id = "html.not-validated",
            .effect = EFFECT_UNDETERMINED,
            .summary = "The page is HTML5, or names no version whose grammar is known here.",
            .advice = "Its syntax and characters were checked. For HTML5, use the Nu Html Checker as well.",
            .aliases = "HTML-HUL-16 HTML-HUL-22",
        },
    [HTML_RULE_DOCTYPE_SPELLING] =
        {
            .id = "html.doctype-spelling",
            .effect = EFFECT_WARNING,
            .summary = "The public identifier is in the wrong letter case.",
            .advice = "Browsers accept it, and SGML parsers do not find the DTD.",
        },
    [HTML_RULE_SYNTAX] =
        {
            .id = "html.syntax",
            .effect = EFFECT_MALFORMED,
            .loss = LOSS_NONE,
            .summary = "A tag, comment or declaration is not written as SGML requires.",
            .clause = "ISO 8879, 7.4, 7.5, 7.9, 10.3 and 10.4; HTML 4.01, 3.2",
            .advice = "Browsers show such pages all the same. Record it with the file, or ask its producer "
                      "for a conforming page.",
            .aliases = "HTML-HUL-18",
        },
    [HTML_RULE_SHORTHAND] =
        {
            .id = "html.shorthand",
            .effect = EFFECT_WARNING,
            .summary = "A tag is in a short form of SGML, such as <br/>, which browsers read in another way.",
            .clause = "HTML 4.01, B.3.7",
            .advice = "Browsers show such pages all the same. Record it with the file, or ask its producer "
                      "for a conforming page.",
            .aliases = "HTML-HUL-1",
        },
    [HTML_RULE_UNQUOTED_VALUE] =
        {
            .id = "html.unquoted-value",
            .effect = EFFECT_INVALID,
            .loss = LOSS_NONE,
            .summary = "An attribute value needs quotes.",
            .clause = "HTML 4.01, 3.2.2; ISO 8879, 7.9.3.1",
            .advice = "Browsers show such pages all the same. Record it with the file, or ask its producer "
                      "for a conforming page.",
        },
    [HTML_RULE_UNKNOWN_REFERENCE] =
        {
            .id = "html.unknown-reference",
            .effect = EFFECT_INVALID,
            .loss = LOSS_NONE,
            .summary = "A reference names no entity or character; often an & that should be &amp;.",
            .clause = "HTML 4.01, 5.3; ISO 8879, 9.4.4 and 9.5",
            .advice = "Browsers show such pages all the same. Record it with the file, or ask its producer "
                      "for a conforming page.",
        },
    [HTML_RULE_UNKNOWN_ELEMENT] =
        {
            .id = "html.unknown-element",
            .effect = EFFECT_INVALID,
            .loss = LOSS_NONE,
            .summary = "This version of HTML has no such element.",
            .clause = "HTML 4.01, 4.1 and 21 to 23; HTML 3.2, Document Type Definition",
            .advice = "Browsers show such pages all the same. Record it with the file, or ask its producer "
                      "for a conforming page.",
            .aliases = "HTML-HUL-6",
        },
    [HTML_RULE_MISPLACED_ELEMENT] =
        {
            .id = "html.misplaced-element",
            .effect = EFFECT_INVALID,
            .loss = LOSS_NONE,
            .summary = "An element stands where the content model does not allow it.",
            .clause = "ISO 8879, 11.2.4 and 11.2.5; HTML 4.01, 3.3.3",
            .advice = "Browsers show such pages all the same. Record it with the file, or ask its producer "
                      "for a conforming page.",
            .aliases = "HTML-HUL-4 HTML-HUL-5",
        },
    [HTML_RULE_MISPLACED_TEXT] =
        {
            .id = "html.misplaced-text",
            .effect = EFFECT_INVALID,
            .loss = LOSS_NONE,
            .summary = "Text stands where only elements may.",
            .clause = "ISO 8879, 7.6; HTML 4.01, 3.3.3",
            .advice = "Browsers show such pages all the same. Record it with the file, or ask its producer "
                      "for a conforming page.",
            .aliases = "HTML-HUL-13",
        },
    [HTML_RULE_MISSING_CONTENT] =
        {
            .id = "html.missing-content",
            .effect = EFFECT_INVALID,
            .loss = LOSS_NONE,
            .summary = "An element lacks content that it requires, such as the title in the head.",
            .clause = "ISO 8879, 11.2.4; HTML 4.01, 3.3.3",
            .advice = "Browsers show such pages all the same. Record it with the file, or ask its producer "
                      "for a conforming page.",
            .aliases = "HTML-HUL-11 HTML-HUL-12",
        },
    [HTML_RULE_MISSING_TAG] =
        {
            .id = "html.missing-tag",
            .effect = EFFECT_INVALID,
            .loss = LOSS_NONE,
            .summary = "A start or end tag is left out that may not be.",
            .clause = "ISO 8879, 7.3.1; HTML 4.01, 3.2.1",
            .advice = "Browsers show such pages all the same. Record it with the file, or ask its producer "
                      "for a conforming page.",
        },
    [HTML_RULE_STRAY_END_TAG] =
        {
            .id = "html.stray-end-tag",
            .effect = EFFECT_INVALID,
            .loss = LOSS_NONE,
            .summary = "An end tag closes no open element.",
            .clause = "ISO 8879, 7.5; HTML 4.01, 3.2.1",
            .advice = "Browsers show such pages all the same. Record it with the file, or ask its producer "
                      "for a conforming page.",
            .aliases = "HTML-HUL-10",
        },
    [HTML_RULE_UNKNOWN_ATTRIBUTE] =
        {
            .id = "html.unknown-attribute",
            .effect = EFFECT_INVALID,
            .loss = LOSS_NONE,
            .summary = "The element has no such attribute in this version of HTML.",
            .clause = "ISO 8879, 7.9; HTML 4.01, 3.3.4",
            .advice = "Browsers show such pages all the same. Record it with the file, or ask its producer "
                      "for a conforming page.",
            .aliases = "HTML-HUL-7",
        },
    [HTML_RULE_REPEATED_ATTRIBUTE] =
        {
            .id = "html.repeated-attribute",
            .effect = EFFECT_INVALID,
            .loss = LOSS_NONE,
            .summary = "A tag gives an attribute twice.",
            .clause = "ISO 8879, 7.9",
            .advice = "Browsers show such pages all the same. Record it with the file, or ask its producer "
                      "for a conforming page.",
        },
    [HTML_RULE_ATTRIBUTE_VALUE] =
        {
            .id = "html.attribute-value",
            .effect = EFFECT_INVALID,
            .loss = LOSS_NONE,
            .summary = "An attribute's value is not of its declared type.",
            .clause = "ISO 8879, 7.9.4; HTML 4.01, 6.2",
            .advice = "Browsers show such pages all the same. Record it with the file, or ask its producer "
                      "for a conforming page.",
            .aliases = "HTML-HUL-8",
        },
    [HTML_RULE_MISSING_ATTRIBUTE] =
        {
            .id = "html.missing-attribute",
            .effect = EFFECT_INVALID,
            .loss = LOSS_NONE,
            .summary = "A tag lacks a required attribute.",
            .clause = "ISO 8879, 7.9; HTML 4.01, 3.3.4",
            .advice = "Browsers show such pages all the same. Record it with the file, or ask its producer "
                      "for a conforming page.",
            .aliases = "HTML-HUL-9",
        },
    [HTML_RULE_DUPLICATE_ID] =
        {
            .id = "html.duplicate-id",
            .effect = EFFECT_INVALID,
            .loss = LOSS_NONE,
            .summary = "Two elements have the same id.",
            .clause = "HTML 4.01, 7.5.2",
            .advice = "Browsers show such pages all the same. Record it with the file, or ask its producer "
                      "for a conforming page.",
        },
    [HTML_RULE_DANGLING_REFERENCE] =
        {
            .id = "html.dangling-reference",
            .effect = EFFECT_INVALID,
            .loss = LOSS_NONE,
            .summary = "An attribute refers to an id that no element has.",
            .clause = "ISO 8879, 11.3.3; HTML 4.01, 11.2.6 and 17.9.1",
            .advice = "Browsers show such pages all the same. Record it with the file, or ask its producer "
                      "for a conforming page.",
        },
};

const struct rule_table html_rule_table = {html_rules, HTML_RULE_COUNT};
