#include "parsers/formats/avi/rules.h"

const struct rule avi_rules[AVI_RULE_COUNT] = {
    [AVI_MISSING_CHUNK] =
        {
            .id = "avi.missing-chunk",
            .effect = EFFECT_MALFORMED,
            .loss = LOSS_POSSIBLE,
            .summary = "The header list, the main header, a stream's header or format, or the list of frames "
                       "is missing.",
            .clause =
                "AVI RIFF File Reference: the hdrl and movi lists are mandatory, as are avih, strh and strf",
            .advice = ADVICE_RESTORE,
        },
    [AVI_HEADER_ORDER] =
        {
            .id = "avi.header-order",
            .effect = EFFECT_INVALID,
            .loss = LOSS_NONE,
            .summary = "The list of frames comes before the header list.",
            .clause = "AVI RIFF File Reference: the components must appear in the proper sequence",
            .advice = ADVICE_REWRITE,
        },
    [AVI_STREAM_COUNT] =
        {
            .id = "avi.stream-count",
            .effect = EFFECT_WARNING,
            .summary = "The main header counts another number of streams than the file describes.",
            .clause = "AVI RIFF File Reference: AVIMAINHEADER, dwStreams",
            .advice = "Check that no track is missing.",
        },
    [AVI_BAD_RATE] =
        {
            .id = "avi.bad-rate",
            .effect = EFFECT_INVALID,
            .loss = LOSS_POSSIBLE,
            .summary = "A video stream has a rate or a scale of zero, and the main header gives no frame "
                       "time either.",
            .clause = "AVI RIFF File Reference: AVISTREAMHEADER, dwRate and dwScale",
            .advice = ADVICE_REWRITE,
        },
    [AVI_BAD_DIMENSIONS] =
        {
            .id = "avi.bad-dimensions",
            .effect = EFFECT_INVALID,
            .loss = LOSS_POSSIBLE,
            .summary = "A video stream has no width or no height.",
            .clause = "AVI RIFF File Reference: BITMAPINFOHEADER, biWidth and biHeight",
            .advice = ADVICE_REWRITE,
        },
    [AVI_UNKNOWN_STREAM] =
        {
            .id = "avi.unknown-stream",
            .effect = EFFECT_INVALID,
            .loss = LOSS_POSSIBLE,
            .summary = "A chunk belongs to a stream that the header does not describe.",
            .clause = "AVI RIFF File Reference: Stream Data",
            .advice = ADVICE_RESTORE,
        },
    [AVI_FRAME_COUNT] =
        {
            .id = "avi.frame-count",
            .effect = EFFECT_WARNING,
            .summary = "A stream's header counts another number of frames than the file holds.",
            .clause = "AVI RIFF File Reference: AVISTREAMHEADER, dwLength",
            .advice = "If the header's count is the larger, check that the recording is complete.",
        },
    [AVI_MISSING_SEGMENT] =
        {
            .id = "avi.missing-segment",
            .effect = EFFECT_MALFORMED,
            .loss = LOSS_CERTAIN,
            .summary = "An OpenDML index lists parts that lie past the last RIFF chunk that could be found.",
            .clause = "OpenDML 1.02, AVI Super Index Chunk",
            .advice = ADVICE_RESTORE,
        },
    [AVI_BAD_INDEX] =
        {
            .id = "avi.bad-index",
            .effect = EFFECT_MALFORMED,
            .loss = LOSS_NONE,
            .summary =
                "An index cannot be read, or the super index points at something that is not an index.",
            .clause = "AVI RIFF File Reference: AVIOLDINDEX; OpenDML 1.02, Extended AVI Indexing",
            .advice =
                "The frames may be whole. Compare the file with another copy, or rewrap it without recoding.",
        },
    [AVI_INDEX_MISMATCH] =
        {
            .id = "avi.index-mismatch",
            .effect = EFFECT_MALFORMED,
            .loss = LOSS_POSSIBLE,
            .summary = "An index entry does not lead to the chunk that it describes.",
            .clause = "AVI RIFF File Reference: AVIOLDINDEX; OpenDML 1.02, AVI Standard Index Chunk",
            .advice = "Either the index or the frames are damaged. Compare the file with another copy.",
        },
    [AVI_INDEX_SIZE] =
        {
            .id = "avi.index-size",
            .effect = EFFECT_WARNING,
            .summary = "An index entry's size counts the padding or the header of its chunk.",
            .clause = "AVI RIFF File Reference: AVIOLDINDEX, dwSize",
            .advice = "Players cope with it. Rewrap the file to mend it.",
        },
    [AVI_UNINDEXED_CHUNKS] =
        {
            .id = "avi.unindexed-chunks",
            .effect = EFFECT_WARNING,
            .summary = "The index lists fewer chunks than the file holds.",
            .clause = "AVI RIFF File Reference: AVI Index Entries",
            .advice =
                "Players that follow the index will skip them. Check that nothing is missing when it plays.",
        },
    [AVI_MISSING_INDEX] =
        {
            .id = "avi.missing-index",
            .effect = EFFECT_WARNING,
            .summary = "The main header promises an index, but there is none.",
            .clause = "AVI RIFF File Reference: AVIMAINHEADER, AVIF_HASINDEX",
            .advice = "Seeking will be slow or fail. Rewrap the file to index it.",
        },
    [AVI_BAD_INFO] =
        {
            .id = "avi.bad-info",
            .effect = EFFECT_WARNING,
            .summary = "The list of descriptive texts is not made of proper chunks.",
            .clause = "RIFF 1.0, chapter 2, INFO List Chunk",
            .advice = "Picture and sound are not affected, but programs may not read the texts.",
        },
};

const struct rule_table avi_rule_table = {avi_rules, AVI_RULE_COUNT};
