#include "parsers/formats/ole2/rules.h"

const struct rule ole2_rules[OLE2_RULE_COUNT] = {
    [OLE2_MISSING_STREAM] =
        {
            .id = "ole2.missing-stream",
            .effect = EFFECT_MALFORMED,
            .loss = LOSS_CERTAIN,
            .summary = "A stream that the application needs is missing.",
            .clause = "[MS-DOC], 2.1; [MS-PPT], 2.1.1; [MS-OXMSG], 2.4",
            .advice =
                "Office may refuse the file, or open it with parts missing. Restore it from another copy.",
        },
    [OLE2_ZEROED_SECTOR] =
        {
            .id = "ole2.zeroed-sector",
            .effect = EFFECT_MALFORMED,
            .loss = LOSS_CERTAIN,
            .summary = "A whole sector of zeros stands inside text, a list of properties or encrypted data.",
            .clause = "[MS-DOC], 2.4.1; [MS-XLS], SST; [MS-PPT], TextCharsAtom; [MS-OXMSG], 2.1.3 and 2.4",
            .advice = ADVICE_RESTORE,
        },
    [OLE2_WORD_HEADER] =
        {
            .id = "ole2.word-header",
            .effect = EFFECT_MALFORMED,
            .loss = LOSS_POSSIBLE,
            .summary = "Word's file information block is broken, or points outside its streams.",
            .clause = "[MS-DOC], Fib and FibRgFcLcb97",
            .advice =
                "Office may refuse the file, or open it with parts missing. Restore it from another copy.",
        },
    [OLE2_WORD_PIECE_TABLE] =
        {
            .id = "ole2.word-piece-table",
            .effect = EFFECT_MALFORMED,
            .loss = LOSS_POSSIBLE,
            .summary = "Word's piece table, which says where the text lies, is broken.",
            .clause = "[MS-DOC], 2.4.1 and 2.8.35",
            .advice =
                "Office may refuse the file, or open it with parts missing. Restore it from another copy.",
        },
    [OLE2_WORD_FORMATTING] =
        {
            .id = "ole2.word-formatting",
            .effect = EFFECT_MALFORMED,
            .loss = LOSS_POSSIBLE,
            .summary = "Word's style sheet, or a page of its formatting, is broken.",
            .clause = "[MS-DOC], STSH, ChpxFkp and PapxFkp",
            .advice =
                "Office may refuse the file, or open it with parts missing. Restore it from another copy.",
        },
    [OLE2_EXCEL_RECORDS] =
        {
            .id = "ole2.excel-records",
            .effect = EFFECT_MALFORMED,
            .loss = LOSS_POSSIBLE,
            .summary = "The records of a workbook or a sheet do not run from a BOF record to an EOF record.",
            .clause = "[MS-XLS], 2.1.3, 2.1.4 and 2.4.28",
            .advice =
                "Office may refuse the file, or open it with parts missing. Restore it from another copy.",
        },
    [OLE2_POWERPOINT_DIRECTORY] =
        {
            .id = "ole2.powerpoint-directory",
            .effect = EFFECT_MALFORMED,
            .loss = LOSS_POSSIBLE,
            .summary = "PowerPoint's chain of edits, or its persist directory, leads to the wrong place.",
            .clause = "[MS-PPT], 2.3.2 to 2.3.4",
            .advice =
                "Office may refuse the file, or open it with parts missing. Restore it from another copy.",
        },
    [OLE2_POWERPOINT_RECORDS] =
        {
            .id = "ole2.powerpoint-records",
            .effect = EFFECT_MALFORMED,
            .loss = LOSS_POSSIBLE,
            .summary = "A record of a presentation is missing, or reaches past its container.",
            .clause = "[MS-PPT], 2.3.1",
            .advice =
                "Office may refuse the file, or open it with parts missing. Restore it from another copy.",
        },
    [OLE2_MESSAGE_PROPERTIES] =
        {
            .id = "ole2.message-properties",
            .effect = EFFECT_MALFORMED,
            .loss = LOSS_POSSIBLE,
            .summary = "A property stream of a message is too short for its header.",
            .clause = "[MS-OXMSG], 2.4",
            .advice =
                "Office may refuse the file, or open it with parts missing. Restore it from another copy.",
        },
    [OLE2_MESSAGE_VALUE] =
        {
            .id = "ole2.message-value",
            .effect = EFFECT_WARNING,
            .summary = "A message lists a value, a recipient or an attachment that is missing or shorter "
                       "than listed.",
            .clause = "[MS-OXMSG], 2.1.3 and 2.4",
            .advice = "The program that saved the message may have left it out. Check that the text and the "
                      "attachments open.",
        },
    [OLE2_DAMAGED_PICTURE] =
        {
            .id = "ole2.damaged-picture",
            .effect = EFFECT_WARNING,
            .summary = "A JPEG or PNG picture in a presentation is damaged.",
            .clause = "[MS-ODRAW], OfficeArtBlipJPEG and OfficeArtBlipPNG",
            .advice =
                "PowerPoint may still show it. Check the pictures, and compare the file with another copy.",
        },
    [OLE2_SHORT_PACKAGE] =
        {
            .id = "ole2.short-package",
            .effect = EFFECT_MALFORMED,
            .loss = LOSS_CERTAIN,
            .summary = "An encrypted package is shorter than it declares.",
            .clause = "[MS-OFFCRYPTO], EncryptedPackage Stream",
            .advice = ADVICE_RESTORE,
        },
    [OLE2_BAD_SUMMARY] =
        {
            .id = "ole2.bad-summary",
            .effect = EFFECT_WARNING,
            .summary = "The summary information is broken, so the author, dates and counts may be missing.",
            .clause = "[MS-OLEPS], 2.20 and 2.21",
            .advice = "The content is not affected, unless the same damage reaches further. Check that the "
                      "file opens.",
        },
    [OLE2_ENCRYPTED] =
        {
            .id = "ole2.encrypted",
            .effect = EFFECT_UNDETERMINED,
            .summary = "The content is encrypted, so only the structure around it was checked.",
            .advice = "Ask its producer for the password, or for a copy that is not encrypted.",
        },
    [OLE2_NOT_EXAMINED] =
        {
            .id = "ole2.not-examined",
            .effect = EFFECT_UNDETERMINED,
            .summary = "The file belongs to an application whose streams assay does not read.",
            .advice = ADVICE_NONE,
        },
};

const struct rule_table ole2_rule_table = {ole2_rules, OLE2_RULE_COUNT};
