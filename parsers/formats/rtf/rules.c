#include "parsers/formats/rtf/rules.h"

const struct rule rtf_rules[RTF_RULE_COUNT] = {
    [RTF_NO_HEADER] =
        {
            .id = "rtf.no-header",
            .effect = EFFECT_MALFORMED,
            .loss = LOSS_POSSIBLE,
            .summary = "The file does not start with `{\\rtf`.",
            .clause = "RTF 1.9.1, Contents of an RTF File: Header",
            .advice = ADVICE_RESTORE,
        },
    [RTF_CUT_SHORT] =
        {
            .id = "rtf.cut-short",
            .effect = EFFECT_MALFORMED,
            .loss = LOSS_CERTAIN,
            .summary = "The file ends while groups are open, or inside binary data.",
            .clause = "RTF 1.9.1, RTF Syntax: Group",
            .advice = ADVICE_RESTORE,
        },
    [RTF_ZERO_RUN] =
        {
            .id = "rtf.zero-run",
            .effect = EFFECT_MALFORMED,
            .loss = LOSS_CERTAIN,
            .summary =
                "The document holds a sector's worth of zero bytes, as a lost disk block or a crash leaves.",
            .clause = "RTF 1.9.1, RTF Syntax and the control word \\bin",
            .advice = ADVICE_RESTORE,
        },
    [RTF_BAD_ESCAPE] =
        {
            .id = "rtf.bad-escape",
            .effect = EFFECT_WARNING,
            .summary = "A `\\'` is not followed by two hexadecimal digits.",
            .clause = "RTF 1.9.1, Special Characters",
            .advice = "Check that the text reads well at that place.",
        },
    [RTF_DATA_AFTER_END] =
        {
            .id = "rtf.data-after-end",
            .effect = EFFECT_WARNING,
            .summary = "More than padding follows the brace that closes the document.",
            .clause = "RTF 1.9.1, Contents of an RTF File",
            .advice = "Word processors show nothing of what follows. Look at whether it is part of the text.",
        },
};

const struct rule_table rtf_rule_table = {rtf_rules, RTF_RULE_COUNT};
