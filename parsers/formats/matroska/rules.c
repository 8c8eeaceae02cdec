#include "parsers/formats/matroska/rules.h"

const struct rule matroska_rules[MATROSKA_RULE_COUNT] = {
    [MATROSKA_DOCTYPE] =
        {
            .id = "matroska.doctype",
            .effect = EFFECT_INVALID,
            .loss = LOSS_NONE,
            .summary = "The document type is neither \"matroska\" nor \"webm\".",
            .clause = "RFC 9559, 4.3",
            .advice = ADVICE_REWRITE,
            .aliases = "MKV-DOCT-KNOWN",
        },
    [MATROSKA_LATER_VERSION] =
        {
            .id = "matroska.later-version",
            .effect = EFFECT_WARNING,
            .summary = "The file declares a Matroska version above 4, the last that is standardised.",
            .clause = "RFC 9559, 7",
            .advice = "Check that the content opens in the programs that matter to you.",
            .aliases = "MKV-DOCTV-LIMIT MKV-V4",
        },
    [MATROSKA_EARLY_VERSION] =
        {
            .id = "matroska.early-version",
            .effect = EFFECT_INFO,
            .summary = "The file declares a Matroska version below 4.",
            .advice = ADVICE_NONE,
            .aliases = "MKV-V4",
        },
    [MATROSKA_MAX_ID_LENGTH] =
        {
            .id = "matroska.max-id-length",
            .effect = EFFECT_INVALID,
            .loss = LOSS_NONE,
            .summary = "EBMLMaxIDLength is not 4.",
            .clause = "RFC 9559, 4.3",
            .advice = ADVICE_REWRITE,
            .aliases = "EBML-VALID-MAXID MKV-MAXID-LIMIT",
        },
    [MATROSKA_MAX_SIZE_LENGTH] =
        {
            .id = "matroska.max-size-length",
            .effect = EFFECT_INVALID,
            .loss = LOSS_NONE,
            .summary = "EBMLMaxSizeLength is not from 1 to 8.",
            .clause = "RFC 9559, 4.3",
            .advice = ADVICE_REWRITE,
            .aliases = "EBML-VALID-MAXSIZE MKV-MAXSL-LIMIT",
        },
    [MATROSKA_NO_SEGMENT] =
        {
            .id = "matroska.no-segment",
            .effect = EFFECT_MALFORMED,
            .loss = LOSS_CERTAIN,
            .summary = "No Segment follows an EBML header.",
            .clause = "RFC 9559, 4.5",
            .advice = ADVICE_RESTORE,
            .aliases = "MKV-LEVEL-0",
        },
    [MATROSKA_SEVERAL_DOCUMENTS] =
        {
            .id = "matroska.several-documents",
            .effect = EFFECT_WARNING,
            .summary = "The file holds several EBML documents, one after the other. Many players stop after "
                       "the first.",
            .clause = "RFC 8794, 9",
            .advice = "Split the file, or remultiplex it into one Segment.",
            .aliases = "MKV-1-EBML",
        },
    [MATROSKA_APPENDED_DOCUMENT] =
        {
            .id = "matroska.appended-document",
            .effect = EFFECT_INFO,
            .summary = "An EBML document of another type follows the Segment. Only the lengths of its "
                       "outermost elements are checked.",
            .clause = "RFC 8794, 9",
            .advice = "Keep it: RAWcooked stores there what it needs to restore the original files. Remuxing "
                      "would drop it.",
        },
    [MATROSKA_SHORT_TOP_LEVEL_ID] =
        {
            .id = "matroska.short-top-level-id",
            .effect = EFFECT_INVALID,
            .loss = LOSS_NONE,
            .summary = "A child of the Segment has an id of fewer than 4 bytes.",
            .clause = "RFC 9559, 4.4 and 6.1",
            .advice = ADVICE_REWRITE,
            .aliases = "MKV-TOP-ELEM-4CODE",
        },
    [MATROSKA_NO_CRC] =
        {
            .id = "matroska.no-crc",
            .effect = EFFECT_INFO,
            .summary = "Top-level elements carry no CRC-32, so damage in them can go unseen.",
            .clause = "RFC 9559, 6.2",
            .advice = "Keep checksums of the file.",
            .aliases = "MKV-CRC-PRES",
        },
    [MATROSKA_NOT_PLAYABLE] =
        {
            .id = "matroska.not-playable",
            .effect = EFFECT_WARNING,
            .summary = "The Segment has no tracks or no clusters.",
            .clause = "RFC 9559, 6.1",
            .advice = "Check that the file is meant to hold nothing but chapters, tags or attachments.",
        },
    [MATROSKA_LATE_HEADERS] =
        {
            .id = "matroska.late-headers",
            .effect = EFFECT_INVALID,
            .loss = LOSS_NONE,
            .summary = "Info or Tracks comes after the first cluster, and no earlier SeekHead leads to it.",
            .clause = "RFC 9559, 6.1",
            .advice = ADVICE_REWRITE,
        },
    [MATROSKA_NO_UUID] =
        {
            .id = "matroska.no-uuid",
            .effect = EFFECT_INFO,
            .summary = "The Segment has no SegmentUUID.",
            .clause = "RFC 9559, 5.1.2.1",
            .advice = ADVICE_NONE,
            .aliases = "MKV-SEGMENTUID-PRESENT",
        },
    [MATROSKA_ZERO_UUID] =
        {
            .id = "matroska.zero-uuid",
            .effect = EFFECT_INVALID,
            .loss = LOSS_NONE,
            .summary = "The SegmentUUID is all zeros.",
            .clause = "RFC 9559, 5.1.2.1",
            .advice = ADVICE_REWRITE,
            .aliases = "MKV-SEGMENTUID-RNG",
        },
    [MATROSKA_ZERO_DURATION] =
        {
            .id = "matroska.zero-duration",
            .effect = EFFECT_WARNING,
            .summary = "The Duration is 0, as writers leave it in an empty or unfinished file.",
            .clause = "RFC 9559, 5.1.2.10",
            .advice = "Check that the recording is complete, and remultiplex it.",
            .aliases = "MKV-DURATION-RANG EBML-ELEMENT-VALID-RANGE",
        },
    [MATROSKA_NO_SEEK_HEAD] =
        {
            .id = "matroska.no-seek-head",
            .effect = EFFECT_INFO,
            .summary = "The Segment has no SeekHead.",
            .clause = "RFC 9559, 6.3",
            .advice = ADVICE_NONE,
            .aliases = "MKV-SEEK-PRES MKV-SEEKHEAD-PRESENT",
        },
    [MATROSKA_SEEK_UNRESOLVED] =
        {
            .id = "matroska.seek-unresolved",
            .effect = EFFECT_INVALID,
            .loss = LOSS_NONE,
            .summary = "A SeekHead entry does not lead to the element that it names.",
            .clause = "RFC 9559, 5.1.1.1 and 6.3",
            .advice = "Players may miss cues, chapters or tags. Remultiplex the file, and check that it is "
                      "complete.",
            .aliases = "MKV-SEEK-RESOLVE",
        },
    [MATROSKA_CUE_UNRESOLVED] =
        {
            .id = "matroska.cue-unresolved",
            .effect = EFFECT_INVALID,
            .loss = LOSS_NONE,
            .summary = "A cue does not lead to a cluster, or names a track that the Segment lacks.",
            .clause = "RFC 9559, 5.1.5.1.2 and 22",
            .advice = "Seeking will fail. Remultiplex the file, and check that it is complete.",
        },
    [MATROSKA_CUE_BLOCK] =
        {
            .id = "matroska.cue-block",
            .effect = EFFECT_WARNING,
            .summary = "A cue leads to a cluster, but not to a block of its track there.",
            .clause = "RFC 9559, 5.1.5.1.2.3",
            .advice = "Seeking may fail in some players. Remultiplexing rebuilds the cues.",
        },
    [MATROSKA_INDEX_NOT_CHECKED] =
        {
            .id = "matroska.index-not-checked",
            .effect = EFFECT_INFO,
            .summary = "The Segment has more top-level elements or forward references than are remembered, "
                       "so some seek entries or cues are not checked.",
            .advice = ADVICE_NONE,
        },
    [MATROSKA_CLUSTER_LINK] =
        {
            .id = "matroska.cluster-link",
            .effect = EFFECT_WARNING,
            .summary = "A cluster's Position or PrevSize is wrong.",
            .clause = "RFC 9559, 5.1.3.2 and 5.1.3.3",
            .advice = "Few players use them. Check that no cluster was lost.",
        },
    [MATROSKA_TRACK_TYPE] =
        {
            .id = "matroska.track-type",
            .effect = EFFECT_INVALID,
            .loss = LOSS_POSSIBLE,
            .summary = "A track's type is none of those that are defined.",
            .clause = "RFC 9559, 5.1.4.1.3",
            .advice = ADVICE_REWRITE,
            .aliases = "MKV-VALID-TRACKTYPE-VALUE",
        },
    [MATROSKA_DUPLICATE_TRACK] =
        {
            .id = "matroska.duplicate-track",
            .effect = EFFECT_INVALID,
            .loss = LOSS_POSSIBLE,
            .summary = "Two tracks have the same number.",
            .clause = "RFC 9559, 5.1.4.1.1 and 10.1",
            .advice = ADVICE_REWRITE,
        },
    [MATROSKA_DUPLICATE_TRACK_UID] =
        {
            .id = "matroska.duplicate-track-uid",
            .effect = EFFECT_WARNING,
            .summary = "Two tracks have the same TrackUID.",
            .clause = "RFC 9559, 5.1.4.1.2",
            .advice = "Tags and chapters may be applied to the wrong track. Remultiplex the file.",
        },
    [MATROSKA_TRACK_SETTINGS] =
        {
            .id = "matroska.track-settings",
            .effect = EFFECT_WARNING,
            .summary = "A video track has no Video element, or crops away its whole picture.",
            .clause = "RFC 9559, 5.1.4.1.28",
            .advice = "Check that the picture shows.",
        },
    [MATROSKA_INTERLACING_UNSTATED] =
        {
            .id = "matroska.interlacing-unstated",
            .effect = EFFECT_INFO,
            .summary = "A video track does not say whether it is interlaced, or which field comes first.",
            .advice = "Players will guess. If you know it, record it in the file.",
            .aliases = "MKV-INTERLACEMENT-CLARITY",
        },
    [MATROSKA_PRIMARIES_UNSTATED] =
        {
            .id = "matroska.primaries-unstated",
            .effect = EFFECT_INFO,
            .summary = "A video track does not state its colour primaries.",
            .advice = "Players will guess. If you know it, record it in the file.",
            .aliases = "MKV-COLOUR-PRIMARY-CLARITY",
        },
    [MATROSKA_RANGE_UNSTATED] =
        {
            .id = "matroska.range-unstated",
            .effect = EFFECT_INFO,
            .summary = "A video track does not state the range of its sample values.",
            .advice = "Players will guess. If you know it, record it in the file.",
            .aliases = "MKV-SAMPLE-RANGE-CLARITY",
        },
    [MATROSKA_CODEC_PRIVATE] =
        {
            .id = "matroska.codec-private",
            .effect = EFFECT_INVALID,
            .loss = LOSS_POSSIBLE,
            .summary = "CodecPrivate is too short for the structure that the codec id promises.",
            .clause = "RFC 9559, 4.5 and 5.1.4.1.22",
            .advice = ADVICE_REWRITE,
        },
    [MATROSKA_BLOCK_HEADER] =
        {
            .id = "matroska.block-header",
            .effect = EFFECT_MALFORMED,
            .loss = LOSS_CERTAIN,
            .summary =
                "A block is too short for its header, or its track number is no variable-size integer.",
            .clause = "RFC 9559, 10.1 and 10.2",
            .advice = ADVICE_RESTORE,
        },
    [MATROSKA_UNKNOWN_TRACK] =
        {
            .id = "matroska.unknown-track",
            .effect = EFFECT_INVALID,
            .loss = LOSS_POSSIBLE,
            .summary = "A block belongs to a track that the Segment lacks.",
            .clause = "RFC 9559, 10.1",
            .advice = ADVICE_RESTORE,
        },
    [MATROSKA_LACING] =
        {
            .id = "matroska.lacing",
            .effect = EFFECT_MALFORMED,
            .loss = LOSS_CERTAIN,
            .summary = "The sizes of a block's laced frames do not fit the block.",
            .clause = "RFC 9559, 10.3",
            .advice = ADVICE_RESTORE,
        },
    [MATROSKA_BLOCK_FLAGS] =
        {
            .id = "matroska.block-flags",
            .effect = EFFECT_WARNING,
            .summary = "A block sets a reserved flag, laces a single frame, or is laced in a track that "
                       "rules that out.",
            .clause = "RFC 9559, 10.1 to 10.3",
            .advice = "Players accept this. Check that the content opens.",
        },
    [MATROSKA_CHAPTER_TIMES] =
        {
            .id = "matroska.chapter-times",
            .effect = EFFECT_WARNING,
            .summary = "A chapter ends before it starts.",
            .clause = "RFC 9559, 5.1.7.1.4.4",
            .advice = "Correct the chapter.",
        },
    [MATROSKA_TAG_NUMBER] =
        {
            .id = "matroska.tag-number",
            .effect = EFFECT_WARNING,
            .summary = "A tag that holds a number has other text.",
            .clause = "Matroska tag specification, Number Tags Formatting",
            .advice = "Correct the tag.",
            .aliases = "MKV-NUMERICAL-TAG",
        },
    [MATROSKA_TAG_DATE] =
        {
            .id = "matroska.tag-date",
            .effect = EFFECT_WARNING,
            .summary =
                "A tag that holds a date is not of the form YYYY-MM-DD hh:mm:ss.mss, or a start of that.",
            .clause = "Matroska tag specification, Date Tags Formatting",
            .advice = "Correct the tag.",
        },
    [MATROSKA_TAG_TWO_VALUES] =
        {
            .id = "matroska.tag-two-values",
            .effect = EFFECT_WARNING,
            .summary = "A tag has both a TagString and a TagBinary.",
            .clause = "RFC 9559, 5.1.8.1.2.5 and 5.1.8.1.2.6",
            .advice = "Correct the tag.",
        },
    [MATROSKA_TAG_TARGET] =
        {
            .id = "matroska.tag-target",
            .effect = EFFECT_WARNING,
            .summary = "A tag is meant for a track that the Segment lacks.",
            .clause = "RFC 9559, 5.1.8.1.1.3",
            .advice = "Often left over from a removed track. Correct the tag.",
        },
    [MATROSKA_WEBM_ELEMENT] =
        {
            .id = "matroska.webm-element",
            .effect = EFFECT_INFO,
            .summary = "A WebM file uses a Matroska element that WebM leaves out.",
            .clause = "WebM container guidelines",
            .advice = ADVICE_NONE,
        },
    [MATROSKA_WEBM_CODEC] =
        {
            .id = "matroska.webm-codec",
            .effect = EFFECT_WARNING,
            .summary = "A WebM file holds a codec that WebM leaves out.",
            .clause = "WebM container guidelines",
            .advice = "Browsers may refuse it. Remultiplex it as Matroska.",
        },
    [MATROSKA_EXTENSION] =
        {
            .id = "matroska.extension",
            .effect = EFFECT_INFO,
            .summary = "The name ends in none of .mkv, .mka, .mks, .mk3d and .webm.",
            .advice = "Rename the file, if the name is not meant.",
            .aliases = "MKV-EXT",
        },
    [MATROSKA_MKV_WITHOUT_VIDEO] =
        {
            .id = "matroska.mkv-without-video",
            .effect = EFFECT_WARNING,
            .summary = "The name ends in .mkv, but there is no video track.",
            .advice = "Rename the file, if the name is not meant.",
            .aliases = "MKV-EXT-MKV",
        },
    [MATROSKA_MKA_NOT_AUDIO] =
        {
            .id = "matroska.mka-not-audio",
            .effect = EFFECT_WARNING,
            .summary = "The name ends in .mka, but the tracks are not audio alone.",
            .advice = "Rename the file, if the name is not meant.",
            .aliases = "MKV-EXT-MKA",
        },
    [MATROSKA_MKS_NOT_SUBTITLES] =
        {
            .id = "matroska.mks-not-subtitles",
            .effect = EFFECT_WARNING,
            .summary = "The name ends in .mks, but the tracks are not subtitles alone.",
            .advice = "Rename the file, if the name is not meant.",
            .aliases = "MKV-EXT-MKS",
        },
    [MATROSKA_MK3D_NOT_STEREO] =
        {
            .id = "matroska.mk3d-not-stereo",
            .effect = EFFECT_WARNING,
            .summary = "The name ends in .mk3d, but no video track has a StereoMode.",
            .advice = "Rename the file, if the name is not meant.",
            .aliases = "MKV-EXT-MK3D",
        },
};

const struct rule_table matroska_rule_table = {matroska_rules, MATROSKA_RULE_COUNT};
