#include "parsers/shared/lpcm/rules.h"

const struct rule lpcm_rules[LPCM_RULE_COUNT] = {
    [LPCM_NOT_INTEGER] =
        {
            .id = "lpcm.not-integer",
            .effect = EFFECT_WARNING,
            .summary = "The samples are not integer PCM, which is the coding recommended for preservation.",
            .clause = "EBU Tech 3285 v2, appendix A: wFormatTag",
            .advice = "The file is sound. Check that your policy accepts this coding.",
            .aliases = "BWF-LPCM-FMT",
        },
    [LPCM_BAD_DEPTH] =
        {
            .id = "lpcm.bad-depth",
            .effect = EFFECT_INVALID,
            .loss = LOSS_POSSIBLE,
            .summary = "The bits of a sample are zero, above 64, or more than the space that holds them.",
            .clause = "EBU Tech 3285 v2, appendix A: nBitsPerSample",
            .advice = ADVICE_REWRITE,
            .aliases = "BWF-LPCM-BPS",
        },
    [LPCM_UNUSUAL_DEPTH] =
        {
            .id = "lpcm.unusual-depth",
            .effect = EFFECT_WARNING,
            .summary = "The samples have another depth than the recommended 16, 20 or 24 bits.",
            .clause = "EBU Tech 3285 v2, appendix A: nBitsPerSample",
            .advice = "The file is sound. Check that your policy accepts this depth.",
            .aliases = "BWF-LPCM-BPS",
        },
    [LPCM_BYTE_RATE] =
        {
            .id = "lpcm.byte-rate",
            .effect = EFFECT_WARNING,
            .summary = "The declared bytes a second do not follow from the sample rate and the size of a "
                       "sample frame.",
            .clause = "EBU Tech 3285 v2, appendix A: nAvgBytesPerSec",
            .advice = "Listen for the right speed: one of the two rates is wrong. Some programs will show a "
                      "wrong duration.",
            .aliases = "BWF-LPCM-BYT",
        },
    [LPCM_BLOCK_ALIGN] =
        {
            .id = "lpcm.block-align",
            .effect = EFFECT_INVALID,
            .loss = LOSS_POSSIBLE,
            .summary = "The declared size of a sample frame does not follow from the channels and the depth.",
            .clause = "EBU Tech 3285 v2, appendix A: nBlockAlign; Microsoft WAVEFORMATEX: nBlockAlign",
            .advice =
                "Programs will differ in how they decode it. Listen to it, and have the header corrected.",
            .aliases = "BWF-LPCM-BLK",
        },
    [LPCM_UNUSUAL_PACKING] =
        {
            .id = "lpcm.unusual-packing",
            .effect = EFFECT_WARNING,
            .summary = "Samples are not stored in the fewest whole bytes: they are padded to 32 bits, or "
                       "packed across bytes.",
            .clause = "EBU Tech 3285 v2, appendix A: nBlockAlign",
            .advice = "Some programs will decode noise. Rewrite the file with WAVE_FORMAT_EXTENSIBLE, which "
                      "can state the padding.",
            .aliases = "BWF-LPCM-BLK",
        },
    [LPCM_BAD_CHANNELS] =
        {
            .id = "lpcm.bad-channels",
            .effect = EFFECT_INVALID,
            .loss = LOSS_POSSIBLE,
            .summary = "The count of channels is zero, or beyond any that a format can hold.",
            .clause = "EBU Tech 3285 v2, appendix A: nChannels",
            .advice = ADVICE_REWRITE,
            .aliases = "BWF-LPCM-CHN",
        },
    [LPCM_BAD_RATE] =
        {
            .id = "lpcm.bad-rate",
            .effect = EFFECT_INVALID,
            .loss = LOSS_POSSIBLE,
            .summary = "The sample rate is not a number above zero.",
            .clause = "EBU Tech 3285 v2, appendix A: nSamplesPerSec",
            .advice = ADVICE_REWRITE,
            .aliases = "BWF-LPCM-SRT",
        },
    [LPCM_UNUSUAL_RATE] =
        {
            .id = "lpcm.unusual-rate",
            .effect = EFFECT_WARNING,
            .summary = "The sample rate is not 32, 44.1 or 48 kHz, a doubling of those, or one of them "
                       "pulled by 0.1%.",
            .clause = "EBU Tech 3285 v2, appendix A: nSamplesPerSec",
            .advice = "The file is sound. Check that your policy accepts this rate.",
            .aliases = "BWF-LPCM-SRT",
        },
    [LPCM_PARTIAL_FRAME] =
        {
            .id = "lpcm.partial-frame",
            .effect = EFFECT_WARNING,
            .summary = "A run of samples ends part of the way through a sample frame.",
            .clause = "EBU Tech 3285 v2, appendix A: data packing",
            .advice = "Players drop the odd bytes. Check that the recording is complete.",
        },
    [LPCM_ZEROED_SECTOR] =
        {
            .id = "lpcm.zeroed-sector",
            .effect = EFFECT_WARNING,
            .summary = "Sound gives way to zero bytes exactly at a disk block's start, and returns exactly "
                       "at a block's end or never.",
            .advice = "Silence seldom lines up so; a lost disk block or a partial transfer does. Listen at "
                      "the place, and compare the file with another copy.",
        },
    [LPCM_NOT_FINITE] =
        {
            .id = "lpcm.not-finite",
            .effect = EFFECT_WARNING,
            .summary = "Floating-point samples are infinite or not numbers.",
            .advice = "They play as clicks or silence. They come from damage or a faulty effect: listen at "
                      "the place.",
        },
};

const struct rule_table lpcm_rule_table = {lpcm_rules, LPCM_RULE_COUNT};
