#include "parsers/core/file/rules.h"

const struct rule file_rules[FILE_RULE_COUNT] = {
    [FILE_UNREADABLE] =
        {
            .id = "file.unreadable",
            .effect = EFFECT_FAILURE,
            .loss = LOSS_POSSIBLE,
            .summary = "The file could not be opened or read to its end.",
            .advice = "Check the permissions and the storage, then scan it again. An input/output error may "
                      "mean failing media.",
        },
    [FILE_UNREADABLE_DIRECTORY] =
        {
            .id = "file.unreadable-directory",
            .effect = EFFECT_FAILURE,
            .loss = LOSS_POSSIBLE,
            .summary = "The directory could not be listed, so files in it may be missing from the scan.",
            .advice = "Check the permissions and the storage, then scan it again.",
        },
    [FILE_VANISHED] =
        {
            .id = "file.vanished",
            .effect = EFFECT_FAILURE,
            .loss = LOSS_POSSIBLE,
            .summary = "The file was listed or named, but was not there when it was opened.",
            .advice = "Find out what moved or removed it. Scan a snapshot if the tree is in use.",
        },
    [FILE_CHANGED] =
        {
            .id = "file.changed",
            .effect = EFFECT_FAILURE,
            .loss = LOSS_POSSIBLE,
            .summary = "The file changed while it was read, so no verdict or digest would be true of it.",
            .advice = "Scan it again once nothing writes to it.",
        },
    [FILE_LIMIT] =
        {
            .id = "file.limit",
            .effect = EFFECT_FAILURE,
            .loss = LOSS_POSSIBLE,
            .summary =
                "Checking the file would pass one of assay's limits on memory, nesting or decoded size.",
            .advice =
                "The message names the limit. Check this file with another tool; its digests are recorded.",
        },
    [FILE_CRASHED] =
        {
            .id = "file.crashed",
            .effect = EFFECT_FAILURE,
            .loss = LOSS_POSSIBLE,
            .summary = "The process died on this file, and again when it was retried alone.",
            .advice = "The fault is assay's or a decoder's, or memory ran out. Report it, with the file if "
                      "you can, and check the file with another tool.",
        },
    [FILE_TIMEOUT] =
        {
            .id = "file.timeout",
            .effect = EFFECT_FAILURE,
            .loss = LOSS_POSSIBLE,
            .summary = "Reading or checking made no progress for the time of --timeout, and again when it "
                       "was retried alone.",
            .advice = "If reading stalled, check the storage. If checking did, scan the file again with a "
                      "longer --timeout.",
        },
    [FILE_WRONG_SIGNATURE] =
        {
            .id = "file.wrong-signature",
            .effect = EFFECT_MALFORMED,
            .loss = LOSS_POSSIBLE,
            .summary =
                "The name promises a binary format, but the content does not start as that format must.",
            .clause = "The signature of the format that the extension names",
            .advice = "The header may be overwritten, or the file misnamed. Compare it with another copy.",
        },
    [FILE_EXTENSION_MISMATCH] =
        {
            .id = "file.extension-mismatch",
            .effect = EFFECT_WARNING,
            .summary = "The extension names another format than the content has.",
            .advice = "Check that this is the file that was meant, and not an error page or a wrong export. "
                      "If so, record or correct the name.",
        },
    [FILE_EMPTY] =
        {
            .id = "file.empty",
            .effect = EFFECT_INFO,
            .summary = "The file has no bytes.",
            .advice = "Check that it is meant to be empty: a failed copy often leaves an empty file.",
        },
    [FILE_ALL_ZEROS] =
        {
            .id = "file.all-zeros",
            .effect = EFFECT_WARNING,
            .summary = "Every byte of the file is zero.",
            .advice = "A crash or a failed copy leaves such files. Compare it with another copy.",
        },
    [FILE_NOT_REGULAR] =
        {
            .id = "file.not-regular",
            .effect = EFFECT_INFO,
            .summary = "A symbolic link, FIFO, socket or device: recorded, but never followed or opened.",
            .advice = "If a link's target belongs to the collection, scan the target too.",
        },
};

const struct rule_table file_rule_table = {file_rules, FILE_RULE_COUNT};
