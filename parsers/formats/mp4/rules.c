#include "parsers/formats/mp4/rules.h"

const struct rule mp4_rules[MP4_RULE_COUNT] = {
    [MP4_NO_MOVIE] =
        {
            .id = "mp4.no-movie",
            .effect = EFFECT_MALFORMED,
            .loss = LOSS_CERTAIN,
            .summary = "The file has no Movie box, so nothing says where its samples are.",
            .clause = "ISO/IEC 14496-12, 8.2.1",
            .advice = "The recording or the transfer stopped early. Restore the file; failing that, a repair "
                      "tool may rebuild the index from a like file.",
        },
    [MP4_MISSING_BOX] =
        {
            .id = "mp4.missing-box",
            .effect = EFFECT_MALFORMED,
            .loss = LOSS_POSSIBLE,
            .summary = "A required box is missing.",
            .clause = "ISO/IEC 14496-12, 6.2.3, table 1",
            .advice = ADVICE_RESTORE,
        },
    [MP4_REPEATED_BOX] =
        {
            .id = "mp4.repeated-box",
            .effect = EFFECT_INVALID,
            .loss = LOSS_POSSIBLE,
            .summary = "A box that may stand only once is repeated.",
            .clause = "ISO/IEC 14496-12, 6.2.3, table 1",
            .advice = ADVICE_REWRITE,
        },
    [MP4_BAD_FIELD] =
        {
            .id = "mp4.bad-field",
            .effect = EFFECT_INVALID,
            .loss = LOSS_POSSIBLE,
            .summary = "A version, time scale or identifier has a value that is not allowed.",
            .clause = "ISO/IEC 14496-12, 8.2.2, 8.3.2, 8.4.2, 8.5.2 and 8.7.3",
            .advice = ADVICE_REWRITE,
        },
    [MP4_BAD_CHUNK_MAP] =
        {
            .id = "mp4.bad-chunk-map",
            .effect = EFFECT_MALFORMED,
            .loss = LOSS_POSSIBLE,
            .summary =
                "The Sample To Chunk table is out of order, or names a description that does not exist.",
            .clause = "ISO/IEC 14496-12, 8.7.4",
            .advice = ADVICE_RESTORE,
        },
    [MP4_TABLE_MISMATCH] =
        {
            .id = "mp4.table-mismatch",
            .effect = EFFECT_MALFORMED,
            .loss = LOSS_POSSIBLE,
            .summary = "The sample tables of a track disagree on how many samples it has.",
            .clause = "ISO/IEC 14496-12, 8.6.1.2, 8.7.3 and 8.7.4",
            .advice = ADVICE_RESTORE,
        },
    [MP4_LOOSE_TABLE] =
        {
            .id = "mp4.loose-table",
            .effect = EFFECT_WARNING,
            .summary =
                "A table or a duration is out of step with the samples, in a way that players get over.",
            .clause = "ISO/IEC 14496-12, 8.4.2, 8.6.1.3, 8.6.2 and 8.8.2",
            .advice = "Play the file to its end, and compare its length with what was expected.",
        },
    [MP4_DATA_PAST_END] =
        {
            .id = "mp4.data-past-end",
            .effect = EFFECT_MALFORMED,
            .loss = LOSS_CERTAIN,
            .summary = "An index places data past the end of the file.",
            .clause = "ISO/IEC 14496-12, 8.7.5, 8.8.8, 8.8.10, 8.11.3 and 8.16.3",
            .advice = ADVICE_RESTORE,
        },
    [MP4_MISPLACED_DATA] =
        {
            .id = "mp4.misplaced-data",
            .effect = EFFECT_MALFORMED,
            .loss = LOSS_POSSIBLE,
            .summary = "An index places samples where the file has its own structure.",
            .clause = "ISO/IEC 14496-12, 8.1.1 and 8.7.5",
            .advice = ADVICE_RESTORE,
        },
    [MP4_ZEROED_SAMPLE] =
        {
            .id = "mp4.zeroed-sample",
            .effect = EFFECT_MALFORMED,
            .loss = LOSS_CERTAIN,
            .summary = "A coded frame starts with zeros, which its codec never writes.",
            .clause = "ISO/IEC 14496-15, 4.2.3; the frame header of the codec",
            .advice = ADVICE_RESTORE,
        },
    [MP4_ZEROED_SIZES] =
        {
            .id = "mp4.zeroed-sizes",
            .effect = EFFECT_MALFORMED,
            .loss = LOSS_CERTAIN,
            .summary = "A long run of audio or video samples has the size zero, as a lost disk block leaves "
                       "in a table.",
            .clause = "ISO/IEC 14496-12, 8.7.3 and 8.8.8: the table gives the size of each coded sample",
            .advice = ADVICE_RESTORE,
        },
    [MP4_UNKNOWN_TRACK] =
        {
            .id = "mp4.unknown-track",
            .effect = EFFECT_MALFORMED,
            .loss = LOSS_POSSIBLE,
            .summary = "A fragment belongs to a track that the movie does not prepare for fragments.",
            .clause = "ISO/IEC 14496-12, 8.8.3 and 8.8.7",
            .advice = ADVICE_RESTORE,
        },
    [MP4_FRAGMENT_ORDER] =
        {
            .id = "mp4.fragment-order",
            .effect = EFFECT_WARNING,
            .summary = "The sequence numbers of the fragments do not rise.",
            .clause = "ISO/IEC 14496-12, 8.8.5",
            .advice = "Usual where segments were joined. Check that they are in order, and that none is "
                      "there twice.",
        },
    [MP4_BAD_COMPRESSED_MOVIE] =
        {
            .id = "mp4.bad-compressed-movie",
            .effect = EFFECT_MALFORMED,
            .loss = LOSS_CERTAIN,
            .summary = "The compressed Movie box does not inflate to a Movie box.",
            .clause = "QuickTime File Format, Compressed Movie Resources",
            .advice = ADVICE_RESTORE,
        },
    [MP4_TRAILING_DATA] =
        {
            .id = "mp4.trailing-data",
            .effect = EFFECT_WARNING,
            .summary = "Bytes that are no box follow a complete movie.",
            .advice = "Often padding, or a device's own data. Look at them if they are many.",
        },
    [MP4_EXTERNAL_MEDIA] =
        {
            .id = "mp4.external-media",
            .effect = EFFECT_UNDETERMINED,
            .summary = "The movie refers to media in other files, which are not checked.",
            .advice = "Keep those files with it, or export a self-contained movie.",
        },
    [MP4_STRUCTURE_ONLY] =
        {
            .id = "mp4.structure-only",
            .effect = EFFECT_UNDETERMINED,
            .summary = "The boxes are sound, but what they hold is not judged.",
            .advice = "Check the content with software that knows it.",
        },
};

const struct rule_table mp4_rule_table = {mp4_rules, MP4_RULE_COUNT};
