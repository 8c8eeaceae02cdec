#include "parsers/formats/postscript/rules.h"

const struct rule postscript_rules[POSTSCRIPT_RULE_COUNT] = {
    [POSTSCRIPT_NO_HEADER] =
        {
            .id = "postscript.no-header",
            .effect = EFFECT_MALFORMED,
            .loss = LOSS_POSSIBLE,
            .summary = "The program does not start with a comment such as `%!PS`.",
            .clause = "EPS 3.0, required header comments",
            .advice = ADVICE_RESTORE,
        },
    [POSTSCRIPT_CUT_SHORT] =
        {
            .id = "postscript.cut-short",
            .effect = EFFECT_MALFORMED,
            .loss = LOSS_CERTAIN,
            .summary = "The file ends before the program does.",
            .clause = "Document Structuring Conventions 3.0, document structure and (atend); PostScript "
                      "Language Reference, strings and procedures",
            .advice = ADVICE_RESTORE,
        },
    [POSTSCRIPT_ZERO_RUN] =
        {
            .id = "postscript.zero-run",
            .effect = EFFECT_MALFORMED,
            .loss = LOSS_CERTAIN,
            .summary = "A program that is otherwise text holds a sector's worth of zero bytes, as a lost "
                       "disk block or a crash leaves.",
            .clause = "Document Structuring Conventions 3.0, %%BeginData and %%DocumentData",
            .advice = ADVICE_RESTORE,
        },
    [POSTSCRIPT_BAD_SECTION] =
        {
            .id = "postscript.bad-section",
            .effect = EFFECT_MALFORMED,
            .loss = LOSS_CERTAIN,
            .summary = "The binary header of an EPS file names bytes that the file does not have.",
            .clause = "EPS 3.0, 5.2",
            .advice = ADVICE_RESTORE,
        },
    [POSTSCRIPT_NO_END_MARKER] =
        {
            .id = "postscript.no-end-marker",
            .effect = EFFECT_UNDETERMINED,
            .summary = "The program has no `%%EOF` or `%%Trailer`, so a cut cannot be ruled out.",
            .advice = "Check that the last page is drawn in full.",
        },
    [POSTSCRIPT_PAGE_COUNT] =
        {
            .id = "postscript.page-count",
            .effect = EFFECT_WARNING,
            .summary = "The number of `%%Page` comments is not the one that `%%Pages` gives.",
            .clause = "Document Structuring Conventions 3.0, %%Pages and %%Page",
            .advice = "Check that all pages are there.",
        },
    [POSTSCRIPT_NO_BOUNDING_BOX] =
        {
            .id = "postscript.no-bounding-box",
            .effect = EFFECT_WARNING,
            .summary = "An EPS file has no `%%BoundingBox`.",
            .clause = "EPS 3.0, required header comments",
            .advice = "Programs may refuse to place the picture. Ask its producer for a conforming file.",
        },
};

const struct rule_table postscript_rule_table = {postscript_rules, POSTSCRIPT_RULE_COUNT};
