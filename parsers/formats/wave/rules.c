#include "parsers/formats/wave/rules.h"

const struct rule wave_rules[WAVE_RULE_COUNT] = {
    [WAVE_MISSING_FORMAT] =
        {
            .id = "wave.missing-format",
            .effect = EFFECT_MALFORMED,
            .loss = LOSS_POSSIBLE,
            .summary = "There is no format chunk, so nothing says how to decode the sound.",
            .clause = "RIFF 1.0, chapter 3, WAVE form",
            .advice = ADVICE_RESTORE,
            .aliases = "WAVE-HUL-5",
        },
    [WAVE_MISSING_DATA] =
        {
            .id = "wave.missing-data",
            .effect = EFFECT_MALFORMED,
            .loss = LOSS_CERTAIN,
            .summary = "There is no data chunk.",
            .clause = "RIFF 1.0, chapter 3, WAVE form",
            .advice = ADVICE_RESTORE,
            .aliases = "WAVE-HUL-24",
        },
    [WAVE_DATA_BEFORE_FORMAT] =
        {
            .id = "wave.data-before-format",
            .effect = EFFECT_INVALID,
            .loss = LOSS_NONE,
            .summary = "The data chunk comes before the format chunk.",
            .clause = "RIFF 1.0, chapter 3, WAVE form: fmt-ck must always occur before wave-data",
            .advice = "Many players will refuse it. Rewrap it without recoding.",
            .aliases = "WAVE-HUL-25",
        },
    [WAVE_UNCOUNTED_DATA] =
        {
            .id = "wave.uncounted-data",
            .effect = EFFECT_MALFORMED,
            .loss = LOSS_POSSIBLE,
            .summary = "The data chunk is declared empty, but what looks like sound follows it, as a "
                       "recorder that was cut off leaves it.",
            .clause = "RIFF 1.0, chapter 2, Chunks: ckSize",
            .advice = "Players will find no sound, but it can be saved: rewrap the file with a tool that "
                      "ignores the sizes.",
        },
    [WAVE_EMPTY_DATA] =
        {
            .id = "wave.empty-data",
            .effect = EFFECT_INFO,
            .summary = "The file holds no sound.",
            .advice = "Check that it is meant to be empty.",
        },
    [WAVE_MISSING_DS64] =
        {
            .id = "wave.missing-ds64",
            .effect = EFFECT_MALFORMED,
            .loss = LOSS_POSSIBLE,
            .summary = "An RF64 or BW64 file does not start with the ds64 chunk that holds its sizes.",
            .clause = "EBU Tech 3306, ds64 chunk; ITU-R BS.2088, ds64 chunk",
            .advice = ADVICE_RESTORE,
            .aliases = "WAVE-HUL-23",
        },
    [WAVE_DS64_MISMATCH] =
        {
            .id = "wave.ds64-mismatch",
            .effect = EFFECT_WARNING,
            .summary = "A size in the ds64 chunk differs from the 32-bit size that it stands for, which is "
                       "not the placeholder.",
            .clause = "EBU Tech 3306, ds64 chunk",
            .advice = "Programs will differ in which size they use. Check the length, and rewrap the file.",
        },
    [WAVE_FORMAT_EXCESS] =
        {
            .id = "wave.format-excess",
            .effect = EFFECT_INFO,
            .summary = "The format chunk has bytes after all that it counts.",
            .advice = ADVICE_NONE,
            .aliases = "WAVE-HUL-26",
        },
    [WAVE_MISSING_FACT] =
        {
            .id = "wave.missing-fact",
            .effect = EFFECT_WARNING,
            .summary = "Compressed sound lacks the fact chunk that gives its length in samples.",
            .clause = "RIFF 1.0, chapter 3, FACT Chunk",
            .advice = "It plays, but its exact length is not recorded.",
        },
    [WAVE_SAMPLE_COUNT] =
        {
            .id = "wave.sample-count",
            .effect = EFFECT_WARNING,
            .summary = "The declared count of samples differs from what the data chunk holds.",
            .clause = "RIFF 1.0, chapter 3, FACT Chunk; EBU Tech 3306, ds64 chunk",
            .advice = "Players go by the data chunk. If the count is the larger, check that the recording is "
                      "complete.",
        },
    [WAVE_CHECKSUM] =
        {
            .id = "wave.checksum",
            .effect = EFFECT_MALFORMED,
            .loss = LOSS_CERTAIN,
            .summary = "The sound does not match the MD5 digest that is embedded in the file.",
            .clause = "FADGI BWF MetaEdit: the MD5 chunk holds the digest of the data chunk's content",
            .advice = "The sound has changed since the digest was embedded. Unless it was edited on purpose, "
                      "restore it from another copy.",
        },
    [WAVE_BAD_BLOCK] =
        {
            .id = "wave.bad-block",
            .effect = EFFECT_MALFORMED,
            .loss = LOSS_CERTAIN,
            .summary = "A block of ADPCM starts with a predictor or a step that does not exist.",
            .clause = "Microsoft Multimedia Standards Update 3.0: the block headers of WAVE_FORMAT_ADPCM and "
                      "DVI_ADPCM",
            .advice = ADVICE_RESTORE,
        },
    [WAVE_LOST_SYNC] =
        {
            .id = "wave.lost-sync",
            .effect = EFFECT_MALFORMED,
            .loss = LOSS_POSSIBLE,
            .summary = "Bytes that belong to no frame interrupt MPEG audio.",
            .clause = "ISO/IEC 11172-3, 2.4.1.1: an audio sequence is an unbroken run of frames",
            .advice = "Players skip to the next frame, and the sound between is lost. Compare the file with "
                      "another copy.",
        },
    [WAVE_NOT_DECODED] =
        {
            .id = "wave.not-decoded",
            .effect = EFFECT_INFO,
            .summary = "The sound is compressed in a way that assay does not decode.",
            .advice = ADVICE_NONE,
        },
    [WAVE_BEXT_VERSION] =
        {
            .id = "wave.bext-version",
            .effect = EFFECT_WARNING,
            .summary = "The broadcast extension has a later version than 2.",
            .clause = "EBU Tech 3285 v2, 2.3: Version",
            .advice = "The fields of version 2 are reported. Check that the version is not damage.",
            .aliases = "WAVE-HUL-27",
        },
    [WAVE_BEXT_DATE] =
        {
            .id = "wave.bext-date",
            .effect = EFFECT_WARNING,
            .summary = "The origination date or time is not written as the broadcast extension requires.",
            .clause = "EBU Tech 3285 v2, 2.3: OriginationDate, OriginationTime",
            .advice = "Correct it with a BWF editor if your catalogue relies on it.",
        },
    [WAVE_BEXT_RESERVED] =
        {
            .id = "wave.bext-reserved",
            .effect = EFFECT_WARNING,
            .summary = "Bytes that the broadcast extension's version reserves are not zero.",
            .clause = "EBU Tech 3285 v2, 2.3: Reserved",
            .advice = "The version may be too low for the fields in use, so that programs ignore them.",
        },
    [WAVE_PEAK_ENVELOPE] =
        {
            .id = "wave.peak-envelope",
            .effect = EFFECT_INVALID,
            .loss = LOSS_NONE,
            .summary =
                "The peak envelope has a format or a count of points for each value other than 1 or 2.",
            .clause = "EBU Tech 3285 supplement 3: dwFormat, dwPointsPerValue",
            .advice = "The sound is not affected. Have the envelope made again.",
            .aliases = "WAVE-HUL-20 WAVE-HUL-21",
        },
    [WAVE_EXIF_VERSION] =
        {
            .id = "wave.exif-version",
            .effect = EFFECT_INVALID,
            .loss = LOSS_NONE,
            .summary = "The version in an Exif list is not four bytes long.",
            .clause = "Exif 2.3, audio file specification: ever-ck",
            .advice = ADVICE_REWRITE,
            .aliases = "WAVE-HUL-12",
        },
    [WAVE_BAD_XML] =
        {
            .id = "wave.bad-xml",
            .effect = EFFECT_WARNING,
            .summary = "The XML of an axml, iXML or link chunk is faulty.",
            .clause = "EBU Tech 3285 supplements 4 and 5",
            .advice = "The sound is not affected, but programs may not read this metadata.",
            .aliases = "WAVE-HUL-13",
        },
};

const struct rule_table wave_rule_table = {wave_rules, WAVE_RULE_COUNT};
