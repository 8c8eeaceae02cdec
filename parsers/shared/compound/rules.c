#include "parsers/shared/compound/rules.h"

const struct rule compound_rules[COMPOUND_RULE_COUNT] = {
    [COMPOUND_BAD_HEADER] =
        {
            .id = "compound.bad-header",
            .effect = EFFECT_MALFORMED,
            .loss = LOSS_POSSIBLE,
            .summary =
                "The header of the compound file is overwritten, or has a value that no reader accepts.",
            .clause = "[MS-CFB], 2.2",
            .advice = ADVICE_RESTORE,
        },
    [COMPOUND_UNUSUAL_HEADER] =
        {
            .id = "compound.unusual-header",
            .effect = EFFECT_WARNING,
            .summary = "The version does not go with the size of the sectors, or the mini stream's limit is "
                       "not 4,096.",
            .clause = "[MS-CFB], 2.2",
            .advice = "Some programs will refuse the file. Check that it opens.",
        },
    [COMPOUND_TRUNCATED] =
        {
            .id = "compound.truncated",
            .effect = EFFECT_MALFORMED,
            .loss = LOSS_CERTAIN,
            .summary = "The file ends before a stream, the directory or an allocation table does.",
            .clause = "[MS-CFB], 2.3 and 2.7",
            .advice = ADVICE_RESTORE,
        },
    [COMPOUND_SHORT_FILE] =
        {
            .id = "compound.short-file",
            .effect = EFFECT_WARNING,
            .summary = "The file ends before its last sector does, but no stream needs the missing bytes.",
            .clause = "[MS-CFB], 2.3",
            .advice = "Nothing is lost, and some programs write files so. Strict readers may refuse them.",
        },
    [COMPOUND_BROKEN_CHAIN] =
        {
            .id = "compound.broken-chain",
            .effect = EFFECT_MALFORMED,
            .loss = LOSS_CERTAIN,
            .summary = "A chain of sectors ends before its stream or table does.",
            .clause = "[MS-CFB], 2.1, 2.3 to 2.5 and 2.7",
            .advice = ADVICE_RESTORE,
        },
    [COMPOUND_SHARED_SECTOR] =
        {
            .id = "compound.shared-sector",
            .effect = EFFECT_MALFORMED,
            .loss = LOSS_POSSIBLE,
            .summary = "A chain of sectors runs in a circle, or into another chain.",
            .clause = "[MS-CFB], 2.1",
            .advice = ADVICE_RESTORE,
        },
    [COMPOUND_BROKEN_DIRECTORY] =
        {
            .id = "compound.broken-directory",
            .effect = EFFECT_MALFORMED,
            .loss = LOSS_POSSIBLE,
            .summary =
                "A link in the directory leads to an entry that is missing, empty or already in the tree.",
            .clause = "[MS-CFB], 2.6.1 and 2.6.4",
            .advice = ADVICE_RESTORE,
        },
    [COMPOUND_REPEATED_NAME] =
        {
            .id = "compound.repeated-name",
            .effect = EFFECT_WARNING,
            .summary = "Two entries of one storage have the same name.",
            .clause = "[MS-CFB], 2.6.4",
            .advice = "Programs will differ in which of the two they read. Check that the file opens.",
        },
};

const struct rule_table compound_rule_table = {compound_rules, COMPOUND_RULE_COUNT};
