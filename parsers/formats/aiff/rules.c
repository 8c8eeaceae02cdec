#include "parsers/formats/aiff/rules.h"

const struct rule aiff_rules[AIFF_RULE_COUNT] = {
    [AIFF_MISSING_COMMON] =
        {
            .id = "aiff.missing-common",
            .effect = EFFECT_MALFORMED,
            .loss = LOSS_POSSIBLE,
            .summary = "There is no common chunk, so nothing says how to decode the sound.",
            .clause = "AIFF 1.3, Common Chunk",
            .advice = ADVICE_RESTORE,
            .aliases = "AIFF-HUL-2",
        },
    [AIFF_MISSING_SOUND] =
        {
            .id = "aiff.missing-sound",
            .effect = EFFECT_MALFORMED,
            .loss = LOSS_CERTAIN,
            .summary = "The common chunk counts sample frames, but there is no sound data chunk.",
            .clause = "AIFF 1.3, Sound Data Chunk",
            .advice = ADVICE_RESTORE,
        },
    [AIFF_SHORT_SOUND] =
        {
            .id = "aiff.short-sound",
            .effect = EFFECT_MALFORMED,
            .loss = LOSS_CERTAIN,
            .summary = "The sound data chunk holds fewer sample frames than the common chunk counts.",
            .clause = "AIFF 1.3, Common Chunk: numSampleFrames; Sound Data Chunk: offset",
            .advice = "Some of the sound may be lost. Compare the file with another copy.",
        },
    [AIFF_UNCOUNTED_SOUND] =
        {
            .id = "aiff.uncounted-sound",
            .effect = EFFECT_WARNING,
            .summary = "The sound data chunk holds more sample frames than the common chunk counts.",
            .clause = "AIFF 1.3, Common Chunk: numSampleFrames",
            .advice = "Programs will differ in whether they play the rest. Check the length.",
        },
    [AIFF_MISSING_COMPRESSION_TYPE] =
        {
            .id = "aiff.missing-compression-type",
            .effect = EFFECT_MALFORMED,
            .loss = LOSS_POSSIBLE,
            .summary = "The common chunk of an AIFF-C file ends before its compression type.",
            .clause = "AIFF-C, Common Chunk",
            .advice = ADVICE_REWRITE,
            .aliases = "AIFF-HUL-7",
        },
    [AIFF_BAD_COMPRESSION_TYPE] =
        {
            .id = "aiff.bad-compression-type",
            .effect = EFFECT_INVALID,
            .loss = LOSS_POSSIBLE,
            .summary = "The compression type is not an id of four printable characters.",
            .clause = "AIFF-C, compressionType; EA IFF 85, Type IDs",
            .advice = ADVICE_REWRITE,
        },
    [AIFF_SAMPLE_SIZE] =
        {
            .id = "aiff.sample-size",
            .effect = EFFECT_INVALID,
            .loss = LOSS_NONE,
            .summary = "Integer samples have more than 32 bits.",
            .clause = "AIFF 1.3, Common Chunk: sampleSize",
            .advice = ADVICE_REWRITE,
        },
    [AIFF_MISSING_VERSION] =
        {
            .id = "aiff.missing-version",
            .effect = EFFECT_INVALID,
            .loss = LOSS_NONE,
            .summary = "An AIFF-C file lacks its format version chunk.",
            .clause = "AIFF-C, Format Version Chunk",
            .advice = "Most programs play it all the same. Rewrap it without recoding.",
            .aliases = "AIFF-HUL-3",
        },
    [AIFF_UNKNOWN_VERSION] =
        {
            .id = "aiff.unknown-version",
            .effect = EFFECT_WARNING,
            .summary = "The format version chunk names another version than the only one that was published.",
            .clause = "AIFF-C, timestamp",
            .advice = "Check that the file plays: it may follow an early draft, or be damaged.",
        },
    [AIFF_RECORDING_SIZE] =
        {
            .id = "aiff.recording-size",
            .effect = EFFECT_INVALID,
            .loss = LOSS_NONE,
            .summary = "The audio recording chunk does not have 24 bytes.",
            .clause = "AIFF 1.3, Audio Recording Chunk",
            .advice = ADVICE_REWRITE,
            .aliases = "AIFF-HUL-6",
        },
    [AIFF_OVER_2_GIB] =
        {
            .id = "aiff.over-2-gib",
            .effect = EFFECT_WARNING,
            .summary = "The file is over 2 GiB, which the signed sizes of AIFF cannot express.",
            .clause = "AIFF 1.3, Data Types: long; File Structure: ckSize",
            .advice = "Programs that follow the specification to the letter will refuse it. Consider RF64.",
        },
    [AIFF_NOT_DECODED] =
        {
            .id = "aiff.not-decoded",
            .effect = EFFECT_INFO,
            .summary = "The sound is compressed in a way that assay does not decode.",
            .advice = ADVICE_NONE,
        },
};

const struct rule_table aiff_rule_table = {aiff_rules, AIFF_RULE_COUNT};
