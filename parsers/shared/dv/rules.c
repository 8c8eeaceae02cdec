#include "parsers/shared/dv/rules.h"

const struct rule dv_rules[DV_RULE_COUNT] = {
    [DV_TRUNCATED] =
        {
            .id = "dv.truncated",
            .effect = EFFECT_MALFORMED,
            .loss = LOSS_CERTAIN,
            .summary = "A DV frame ends before all of its blocks.",
            .clause = "IEC 61834-2 and SMPTE 314M: the data structure of one frame",
            .advice = ADVICE_RESTORE,
        },
    [DV_BAD_BLOCK_ID] =
        {
            .id = "dv.bad-block-id",
            .effect = EFFECT_MALFORMED,
            .loss = LOSS_POSSIBLE,
            .summary = "A block of a DV frame does not carry the id that its place requires.",
            .clause = "IEC 61834-2 and SMPTE 314M: ID",
            .advice = "Bytes were lost or overwritten here. Restore the file from another copy, or capture "
                      "the tape again.",
        },
    [DV_CONCEALED_ERRORS] =
        {
            .id = "dv.concealed-errors",
            .effect = EFFECT_WARNING,
            .summary =
                "The player marked parts of the picture as damaged or concealed when it read the tape.",
            .clause = "IEC 61834-2 and SMPTE 314M: STA",
            .advice = "The file is as it was captured. Look at the frames, and capture the tape again if the "
                      "damage shows.",
            .kept = 64, /* for the timeline of the HTML report */
        },
    [DV_AUDIO_ERRORS] =
        {
            .id = "dv.audio-errors",
            .effect = EFFECT_WARNING,
            .summary = "The player wrote error codes in place of sound that it could not read from the tape.",
            .clause = "IEC 61834-2 and SMPTE 314M: audio error code",
            .advice = "The file is as it was captured. Listen to the frames, and capture the tape again if "
                      "the sound drops out.",
        },
    [DV_SYSTEM_CHANGE] =
        {
            .id = "dv.system-change",
            .effect = EFFECT_WARNING,
            .summary =
                "The line standard, the data rate or the audio format changes from one frame to another.",
            .advice = "Many programs keep the first frame's settings, and misplay the rest. Split the file "
                      "at the changes.",
        },
    [DV_FRAME_EXCESS] =
        {
            .id = "dv.frame-excess",
            .effect = EFFECT_WARNING,
            .summary = "A container gives a DV frame more bytes than its system has.",
            .advice = "Players ignore the extra bytes.",
        },
};

const struct rule_table dv_rule_table = {dv_rules, DV_RULE_COUNT};
