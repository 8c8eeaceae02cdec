#include "parsers/formats/json/rules.h"

const struct rule json_rules[JSON_RULE_COUNT] = {
    [JSON_SYNTAX] =
        {
            .id = "json.syntax",
            .effect = EFFECT_MALFORMED,
            .loss = LOSS_POSSIBLE,
            .summary = "The text is not JSON.",
            .clause = "RFC 8259, 2 to 7",
            .advice = "Look at the line. The file may be damaged, or be an error message that was saved in "
                      "its place.",
        },
    [JSON_CUT_SHORT] =
        {
            .id = "json.cut-short",
            .effect = EFFECT_MALFORMED,
            .loss = LOSS_CERTAIN,
            .summary = "The file ends before its value does.",
            .clause = "RFC 8259, 2",
            .advice = ADVICE_RESTORE,
        },
    [JSON_NUL] =
        {
            .id = "json.nul",
            .effect = EFFECT_MALFORMED,
            .loss = LOSS_CERTAIN,
            .summary = "The text holds zero bytes, as a lost disk block or a crash leaves.",
            .clause = "RFC 8259, 2 and 7",
            .advice = ADVICE_RESTORE,
        },
    [JSON_BAD_CHARACTER] =
        {
            .id = "json.bad-character",
            .effect = EFFECT_MALFORMED,
            .loss = LOSS_POSSIBLE,
            .summary = "Some bytes are no character of the text's encoding.",
            .clause = "RFC 8259, 8.1",
            .advice = "Look at the line: it is damage, or the file was written in a legacy encoding.",
        },
    [JSON_ENCODING] =
        {
            .id = "json.encoding",
            .effect = EFFECT_WARNING,
            .summary = "The text has a byte-order mark, or is not in UTF-8.",
            .clause = "RFC 8259, 8.1",
            .advice = "Some programs refuse such a file. Convert a copy to UTF-8 with no mark for them.",
        },
    [JSON_DIALECT] =
        {
            .id = "json.dialect",
            .effect = EFFECT_UNDETERMINED,
            .summary = "The text is whole, but uses a common addition to JSON, such as comments.",
            .advice = "Strict programs refuse such a file. Record which program it was written for.",
        },
    [JSON_TEMPLATE] =
        {
            .id = "json.template",
            .effect = EFFECT_UNDETERMINED,
            .summary =
                "The file is a template from which a program makes JSON, so its syntax is not checked.",
            .advice = ADVICE_NONE,
        },
};

const struct rule_table json_rule_table = {json_rules, JSON_RULE_COUNT};
