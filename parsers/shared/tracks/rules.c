#include "parsers/shared/tracks/rules.h"

#include "parsers/shared/tracks/damage.h"

const struct rule tracks_rules[TRACKS_RULE_COUNT] = {
    [TRACKS_CODEC_NOT_JUDGED] =
        {
            .id = "stream.codec-not-judged",
            .effect = EFFECT_UNDETERMINED,
            .summary =
                "A track's codec is not one that assay checks, so only the file's structure is judged.",
            .advice = "Decode the file with another program to learn whether its frames are sound.",
        },
    [TRACKS_CODEC_NOT_READ] =
        {
            .id = "stream.codec-not-read",
            .effect = EFFECT_INFO,
            .summary = "A track's codec is not one that assay checks. The verdict is that of the container.",
            .advice = "Decode the file with another program to learn whether its frames are sound.",
        },
    [TRACKS_DAMAGED_FRAMES] =
        {
            .id = "stream.damaged-frames",
            .effect = EFFECT_WARNING,
            .summary = "A stretch of a video track holds damaged frames; other findings say what is wrong "
                       "with them.",
            .advice =
                "Look at that stretch. Restore the file from another copy, or transfer that part again.",
            .kept = DAMAGE_RANGE_LIMIT,
        },
    [TRACKS_WIDTH_MISMATCH] =
        {
            .id = "stream.width-mismatch",
            .effect = EFFECT_WARNING,
            .summary = "The container and the video stream give different widths.",
            .advice = "Players differ in which of the two they believe. Find out which is right, and have "
                      "the container corrected.",
            .aliases = "COHERENCY-WIDTH",
        },
    [TRACKS_HEIGHT_MISMATCH] =
        {
            .id = "stream.height-mismatch",
            .effect = EFFECT_WARNING,
            .summary = "The container and the video stream give different heights.",
            .advice = "Players differ in which of the two they believe. Find out which is right, and have "
                      "the container corrected.",
            .aliases = "COHERENCY-HEIGHT",
        },
    [TRACKS_ASPECT_MISMATCH] =
        {
            .id = "stream.aspect-mismatch",
            .effect = EFFECT_WARNING,
            .summary = "The container and the video stream give different aspect ratios.",
            .advice = "Players differ in which of the two they believe. Find out which is right, and have "
                      "the container corrected.",
            .aliases = "COHERENCY-DAR",
        },
    [TRACKS_INTERLACING_MISMATCH] =
        {
            .id = "stream.interlacing-mismatch",
            .effect = EFFECT_WARNING,
            .summary =
                "The container and the video stream differ on interlacing or on the order of the fields.",
            .advice = "Players differ in which of the two they believe. Find out which is right, and have "
                      "the container corrected.",
        },
    [TRACKS_DEPTH_MISMATCH] =
        {
            .id = "stream.depth-mismatch",
            .effect = EFFECT_WARNING,
            .summary = "The container and the video stream give different bit depths.",
            .advice = "Players differ in which of the two they believe. Find out which is right, and have "
                      "the container corrected.",
        },
    [TRACKS_COLOR_MISMATCH] =
        {
            .id = "stream.color-mismatch",
            .effect = EFFECT_WARNING,
            .summary =
                "The container and the video stream give different colour spaces or chroma subsampling.",
            .advice = "Players differ in which of the two they believe. Find out which is right, and have "
                      "the container corrected.",
        },
};

const struct rule_table tracks_rule_table = {tracks_rules, TRACKS_RULE_COUNT};
