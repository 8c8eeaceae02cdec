#include "parsers/shared/flac/rules.h"

const struct rule flac_rules[FLAC_RULE_COUNT] = {
    [FLAC_BAD_SIGNATURE] =
        {
            .id = "flac.bad-signature",
            .effect = EFFECT_MALFORMED,
            .loss = LOSS_POSSIBLE,
            .summary = "The stream does not start with fLaC.",
            .clause = "RFC 9639, 6",
            .advice = ADVICE_RESTORE,
        },
    [FLAC_TRUNCATED] =
        {
            .id = "flac.truncated",
            .effect = EFFECT_MALFORMED,
            .loss = LOSS_CERTAIN,
            .summary = "The stream ends inside a block or a frame, or before all its samples.",
            .clause = "RFC 9639, 8.1, 8.2 and 9.3",
            .advice = ADVICE_RESTORE,
        },
    [FLAC_MISSING_STREAMINFO] =
        {
            .id = "flac.missing-streaminfo",
            .effect = EFFECT_MALFORMED,
            .loss = LOSS_POSSIBLE,
            .summary = "The first metadata block is not the streaminfo block.",
            .clause = "RFC 9639, 8.2",
            .advice = ADVICE_REWRITE,
        },
    [FLAC_BAD_STREAMINFO] =
        {
            .id = "flac.bad-streaminfo",
            .effect = EFFECT_INVALID,
            .loss = LOSS_POSSIBLE,
            .summary = "The streaminfo block has a block size or a depth that is not allowed.",
            .clause = "RFC 9639, 8.2",
            .advice = ADVICE_REWRITE,
        },
    [FLAC_BAD_BLOCK] =
        {
            .id = "flac.bad-block",
            .effect = EFFECT_MALFORMED,
            .loss = LOSS_POSSIBLE,
            .summary = "A metadata block has a forbidden type, or content that does not agree with its size.",
            .clause = "RFC 9639, 8.1 to 8.8",
            .advice = ADVICE_RESTORE,
        },
    [FLAC_REPEATED_BLOCK] =
        {
            .id = "flac.repeated-block",
            .effect = EFFECT_INVALID,
            .loss = LOSS_NONE,
            .summary = "A streaminfo, seek table or Vorbis comment block occurs twice.",
            .clause = "RFC 9639, 8.2, 8.5 and 8.6",
            .advice = ADVICE_REWRITE,
        },
    [FLAC_SEEK_TABLE_ORDER] =
        {
            .id = "flac.seek-table-order",
            .effect = EFFECT_INVALID,
            .loss = LOSS_NONE,
            .summary = "The seek points are out of order, or repeated.",
            .clause = "RFC 9639, 8.5.1",
            .advice = "The sound is not affected. Make the seek table anew with metaflac.",
        },
    [FLAC_LOST_SYNC] =
        {
            .id = "flac.lost-sync",
            .effect = EFFECT_MALFORMED,
            .loss = LOSS_POSSIBLE,
            .summary = "No frame follows the last metadata block directly.",
            .clause = "RFC 9639, 6 and 9.1",
            .advice = "Some of the sound may be lost. Compare the file with another copy.",
        },
    [FLAC_FRAME_CRC] =
        {
            .id = "flac.frame-crc",
            .effect = EFFECT_MALFORMED,
            .loss = LOSS_CERTAIN,
            .summary = "A frame does not match its CRC.",
            .clause = "RFC 9639, 9.1.8 and 9.3",
            .advice = ADVICE_RESTORE,
        },
    [FLAC_FRAME_NUMBER] =
        {
            .id = "flac.frame-number",
            .effect = EFFECT_INVALID,
            .loss = LOSS_POSSIBLE,
            .summary = "The frames are not numbered in a row from 0.",
            .clause = "RFC 9639, 9.1.5",
            .advice = "Frames were lost, or the file was cut or joined without recoding. Compare it with "
                      "another copy.",
        },
    [FLAC_STREAMINFO_MISMATCH] =
        {
            .id = "flac.streaminfo-mismatch",
            .effect = EFFECT_INVALID,
            .loss = LOSS_POSSIBLE,
            .summary = "The frames do not agree with what the streaminfo block says of them.",
            .clause = "RFC 9639, 8.2",
            .advice = ADVICE_REWRITE,
        },
    [FLAC_FORMAT_CHANGE] =
        {
            .id = "flac.format-change",
            .effect = EFFECT_WARNING,
            .summary = "The sample rate, depth or number of channels changes in the middle of the stream.",
            .clause = "RFC 9639, 9",
            .advice = "This is allowed, but many programs stop there. Check that the whole file plays.",
        },
    [FLAC_UNDECODABLE_FRAME] =
        {
            .id = "flac.undecodable-frame",
            .effect = EFFECT_MALFORMED,
            .loss = LOSS_POSSIBLE,
            .summary = "A frame passes its CRC, but cannot be decoded.",
            .clause = "RFC 9639, 9.2",
            .advice = ADVICE_REWRITE,
        },
    [FLAC_MD5_MISMATCH] =
        {
            .id = "flac.md5-mismatch",
            .effect = EFFECT_INVALID,
            .loss = LOSS_CERTAIN,
            .summary = "The decoded samples do not have the MD5 that the encoder recorded.",
            .clause = "RFC 9639, 8.2",
            .advice = "The sound is not what was encoded. Compare the file with another copy.",
        },
    [FLAC_NO_MD5] =
        {
            .id = "flac.no-md5",
            .effect = EFFECT_INFO,
            .summary = "The encoder recorded no MD5 of the samples.",
            .clause = "RFC 9639, 8.2",
            .advice = "The CRCs still guard each frame. Encode the file again if you want the MD5.",
        },
    [FLAC_TRAILING_DATA] =
        {
            .id = "flac.trailing-data",
            .effect = EFFECT_WARNING,
            .summary = "Bytes that are neither a tag nor a frame follow the sound.",
            .clause = "RFC 9639, 6",
            .advice = "Players pass over them. Find out what added them.",
        },
};

const struct rule_table flac_rule_table = {flac_rules, FLAC_RULE_COUNT};
