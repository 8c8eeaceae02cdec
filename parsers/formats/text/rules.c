#include "parsers/formats/text/rules.h"

const struct rule text_rules[TEXT_RULE_COUNT] = {
    [TEXT_BAD_SEQUENCE] =
        {
            .id = "text.bad-sequence",
            .effect = EFFECT_MALFORMED,
            .loss = LOSS_POSSIBLE,
            .summary = "Unicode text holds bytes that encode no character.",
            .clause = "Unicode 15, 3.9, D90 to D92; RFC 3629, 4",
            .advice = "Look at the place: it is damage, or text pasted in from another encoding.",
            .aliases = "UTF8-HUL-2 UTF8-HUL-3 UTF8-HUL-4 UTF8-HUL-5",
        },
    [TEXT_CUT_CHARACTER] =
        {
            .id = "text.cut-character",
            .effect = EFFECT_MALFORMED,
            .loss = LOSS_CERTAIN,
            .summary = "Unicode text ends in the middle of a character.",
            .clause = "Unicode 15, 3.9, D84 and D89",
            .advice = ADVICE_RESTORE,
        },
    [TEXT_ZERO_RUN] =
        {
            .id = "text.zero-run",
            .effect = EFFECT_MALFORMED,
            .loss = LOSS_CERTAIN,
            .summary = "Text holds a sector's worth of zero bytes, as a lost disk block or a crash leaves.",
            .clause = "POSIX.1-2017, XBD 3.403: a text file holds no NUL",
            .advice = ADVICE_RESTORE,
        },
    [TEXT_BINARY_DATA] =
        {
            .id = "text.binary-data",
            .effect = EFFECT_MALFORMED,
            .loss = LOSS_POSSIBLE,
            .summary = "A file that is named as text, and starts as text, goes on as binary data.",
            .clause = "POSIX.1-2017, XBD 3.403: a text file holds no NUL",
            .advice = ADVICE_RESTORE,
        },
    [TEXT_NUL] =
        {
            .id = "text.nul",
            .effect = EFFECT_WARNING,
            .summary = "Text holds a few NUL characters.",
            .advice = "Often padding from an old system. Many programs stop reading at the first one.",
        },
    [TEXT_MIXED_ENCODINGS] =
        {
            .id = "text.mixed-encodings",
            .effect = EFFECT_WARNING,
            .summary = "Some of the text is UTF-8, and some is in an 8-bit encoding.",
            .advice =
                "Some characters will show wrongly whichever encoding is chosen. Record this with the file.",
        },
    [TEXT_MIXED_LINE_ENDS] =
        {
            .id = "text.mixed-line-ends",
            .effect = EFFECT_INFO,
            .summary = "Lines end in more than one way.",
            .advice = ADVICE_NONE,
        },
};

const struct rule_table text_rule_table = {text_rules, TEXT_RULE_COUNT};
