#include "parsers/shared/ffv1/rules.h"

/* The rest are counted, and stream.damaged-frames says where they lie. */
#define FAULTY_FRAMES_LISTED 20

const struct rule ffv1_rules[FFV1_RULE_COUNT] = {
    [FFV1_RECORD_CUT] =
        {
            .id = "ffv1.record-cut",
            .effect = EFFECT_MALFORMED,
            .loss = LOSS_CERTAIN,
            .summary = "The stream's parameters end early, or cannot be decoded.",
            .clause = "RFC 9043, 4.2 and 4.3",
            .advice = ADVICE_RESTORE,
            .aliases = "FFV1-HEADER-END",
        },
    [FFV1_RECORD_CRC] =
        {
            .id = "ffv1.record-crc",
            .effect = EFFECT_MALFORMED,
            .loss = LOSS_CERTAIN,
            .summary = "The configuration record fails its CRC, so no frame can be trusted to decode.",
            .clause = "RFC 9043, 4.3.2",
            .advice = ADVICE_RESTORE,
            .aliases = "FFV1-HEADER-configuration_record_crc_parity FFV1-HEADER-crc_parity",
        },
    [FFV1_RECORD_MISSING] =
        {
            .id = "ffv1.record-missing",
            .effect = EFFECT_MALFORMED,
            .loss = LOSS_CERTAIN,
            .summary = "A frame claims version 2 or later, but the container holds no configuration record.",
            .clause = "RFC 9043, 4.2.1 and 4.3",
            .advice = ADVICE_RESTORE,
            .aliases = "OUTOFBAND-HEADER-MISSING FFV1-HEADER-version-OUTOFBAND",
        },
    [FFV1_RECORD_UNEXPECTED] =
        {
            .id = "ffv1.record-unexpected",
            .effect = EFFECT_INVALID,
            .loss = LOSS_NONE,
            .summary = "The container holds a configuration record of version 0 or 1, which have none.",
            .clause = "RFC 9043, 4.2.1",
            .advice = ADVICE_REWRITE,
            .aliases = "FFV1-HEADER-version-OUTOFBAND",
        },
    [FFV1_EXPERIMENTAL_VERSION] =
        {
            .id = "ffv1.experimental-version",
            .effect = EFFECT_UNDETERMINED,
            .summary = "The stream is of version 2, an experiment that no specification describes.",
            .clause = "RFC 9043, 4.2.1",
            .advice = "Decode the file with the program that wrote it, and migrate it to FFV1 version 3.",
            .aliases = "FFV1-HEADER-version-EXPERIMENTAL FFV1-HEADER-version2",
        },
    [FFV1_LATER_VERSION] =
        {
            .id = "ffv1.later-version",
            .effect = EFFECT_UNDETERMINED,
            .summary = "The stream's version is later than 3, the last that is standardised.",
            .clause = "RFC 9043, 4.2.1",
            .advice = "Decode the file with the program that wrote it, and migrate it to FFV1 version 3.",
            .aliases = "FFV1-HEADER-version-LATERVERSION FFV1-HEADER-version",
        },
    [FFV1_EXPERIMENTAL_MICRO_VERSION] =
        {
            .id = "ffv1.experimental-micro-version",
            .effect = EFFECT_WARNING,
            .summary = "The stream is of a development variant of version 3, before the stable 3.4.",
            .clause = "RFC 9043, 4.2.2",
            .advice = "Decode the file with the program that wrote it, and migrate it to FFV1 version 3.",
            .aliases = "FFV1-HEADER-micro_version-EXPERIMENTAL FFV1-HEADER-micro_version",
        },
    [FFV1_CODER_TYPE] =
        {
            .id = "ffv1.coder-type",
            .effect = EFFECT_INVALID,
            .loss = LOSS_POSSIBLE,
            .summary = "The coder type is a reserved value.",
            .clause = "RFC 9043, 4.2.3",
            .advice = ADVICE_REWRITE,
            .aliases = "FFV1-HEADER-coder_type",
        },
    [FFV1_DEEP_GOLOMB] =
        {
            .id = "ffv1.deep-golomb",
            .effect = EFFECT_WARNING,
            .summary = "Samples of more than 8 bits are coded with the Golomb-Rice coder, which few decoders "
                       "accept.",
            .clause = "RFC 9043, 4.2.3",
            .advice = "Check that the content opens, and consider encoding it again with the range coder.",
        },
    [FFV1_STATE_TRANSITION] =
        {
            .id = "ffv1.state-transition",
            .effect = EFFECT_INVALID,
            .loss = LOSS_POSSIBLE,
            .summary = "The custom state transition table leads to a state outside 0 to 255.",
            .clause = "RFC 9043, 3.8.1.4 and 4.2.4",
            .advice = ADVICE_REWRITE,
            .aliases = "FFV1-HEADER-state_transition_delta",
        },
    [FFV1_COLORSPACE] =
        {
            .id = "ffv1.colorspace",
            .effect = EFFECT_INVALID,
            .loss = LOSS_POSSIBLE,
            .summary = "The colour space is a reserved value, or its planes or subsampling cannot be.",
            .clause = "RFC 9043, 4.2.5",
            .advice = ADVICE_REWRITE,
            .aliases = "FFV1-HEADER-colorspace_type",
        },
    [FFV1_BIT_DEPTH] =
        {
            .id = "ffv1.bit-depth",
            .effect = EFFECT_INVALID,
            .loss = LOSS_POSSIBLE,
            .summary = "The bits of a sample are more than 64, which no picture has.",
            .clause = "RFC 9043, 4.2.7",
            .advice = ADVICE_REWRITE,
            .aliases = "FFV1-HEADER-bits_per_raw_sample",
        },
    [FFV1_ZERO_BIT_DEPTH] =
        {
            .id = "ffv1.zero-bit-depth",
            .effect = EFFECT_WARNING,
            .summary =
                "The bits of a sample are stored as 0, as early encoders did; decoders read that as 8.",
            .clause = "RFC 9043, 4.2.7",
            .advice = ADVICE_NONE,
            .aliases = "FFV1-HEADER-bits_per_raw_sample",
        },
    [FFV1_SLICE_COLUMNS] =
        {
            .id = "ffv1.slice-columns",
            .effect = EFFECT_INVALID,
            .loss = LOSS_POSSIBLE,
            .summary = "The slice raster has more columns than the picture has pixels across.",
            .clause = "RFC 9043, 4.2.11",
            .advice = ADVICE_REWRITE,
            .aliases = "FFV1-HEADER-num_h_slices",
        },
    [FFV1_SLICE_ROWS] =
        {
            .id = "ffv1.slice-rows",
            .effect = EFFECT_INVALID,
            .loss = LOSS_POSSIBLE,
            .summary = "The slice raster has more rows than the picture has lines.",
            .clause = "RFC 9043, 4.2.12",
            .advice = ADVICE_REWRITE,
            .aliases = "FFV1-HEADER-num_v_slices",
        },
    [FFV1_TABLE_COUNT] =
        {
            .id = "ffv1.table-count",
            .effect = EFFECT_INVALID,
            .loss = LOSS_POSSIBLE,
            .summary = "The count of quantization table sets is not from 1 to 8.",
            .clause = "RFC 9043, 4.2.13",
            .advice = ADVICE_REWRITE,
            .aliases = "FFV1-HEADER-quant_table_count",
        },
    [FFV1_TABLE_LENGTH] =
        {
            .id = "ffv1.table-length",
            .effect = EFFECT_MALFORMED,
            .loss = LOSS_POSSIBLE,
            .summary = "The steps of a quantization table run past its 128 entries.",
            .clause = "RFC 9043, 4.1",
            .advice = ADVICE_RESTORE,
            .aliases = "FFV1-HEADER-QuantizationTable-len",
        },
    [FFV1_CONTEXT_COUNT] =
        {
            .id = "ffv1.context-count",
            .effect = EFFECT_INVALID,
            .loss = LOSS_POSSIBLE,
            .summary = "A quantization table set makes more than 32,768 contexts.",
            .clause = "RFC 9043, 4.1.2",
            .advice = ADVICE_REWRITE,
            .aliases = "FFV1-HEADER-QuantizationTable-scale",
        },
    [FFV1_ERROR_DETECTION] =
        {
            .id = "ffv1.error-detection",
            .effect = EFFECT_INVALID,
            .loss = LOSS_POSSIBLE,
            .summary = "The kind of error detection is a reserved value.",
            .clause = "RFC 9043, 4.2.16",
            .advice = ADVICE_REWRITE,
            .aliases = "FFV1-HEADER-ec",
        },
    [FFV1_INTRA] =
        {
            .id = "ffv1.intra",
            .effect = EFFECT_INVALID,
            .loss = LOSS_NONE,
            .summary = "The `intra` field is a reserved value.",
            .clause = "RFC 9043, 4.2.17",
            .advice = ADVICE_REWRITE,
            .aliases = "FFV1-HEADER-intra",
        },
    [FFV1_NO_SLICE_CRCS] =
        {
            .id = "ffv1.no-slice-crcs",
            .effect = EFFECT_INFO,
            .summary = "The frames carry no CRCs of their own, so damage in them can go unseen.",
            .clause = "RFC 9043, 4.2.16",
            .advice =
                "Keep checksums of the file. FFV1 version 3 with slice CRCs tells which frames are damaged.",
        },
    [FFV1_NOT_INTRA] =
        {
            .id = "ffv1.not-intra",
            .effect = EFFECT_INVALID,
            .loss = LOSS_NONE,
            .summary = "A frame is no keyframe, in a stream that declares keyframes only.",
            .clause = "RFC 9043, 4.2.17",
            .advice = ADVICE_REWRITE,
            .aliases = "FFV1-FRAME-key_frame-ISNOTINTRA",
        },
    [FFV1_NO_KEYFRAME] =
        {
            .id = "ffv1.no-keyframe",
            .effect = EFFECT_INVALID,
            .loss = LOSS_CERTAIN,
            .summary = "The stream starts with a frame that needs an earlier one to be decoded.",
            .clause = "RFC 9043, 3.8.1.3 and 5",
            .advice = "The frames before the first keyframe are lost. Cut the source again, at a keyframe.",
        },
    [FFV1_SLICE_CHAIN] =
        {
            .id = "ffv1.slice-chain",
            .effect = EFFECT_MALFORMED,
            .loss = LOSS_CERTAIN,
            .summary = "The sizes in a frame's slice footers do not lead back to the frame's start.",
            .clause = "RFC 9043, 4.9.1",
            .advice = "Restore the file from another copy, or transfer that part again. Other frames may "
                      "well be sound.",
            .aliases = "FFV1-SLICE-slice_size",
            .kept = FAULTY_FRAMES_LISTED,
        },
    [FFV1_SLICE_CRC] =
        {
            .id = "ffv1.slice-crc",
            .effect = EFFECT_MALFORMED,
            .loss = LOSS_CERTAIN,
            .summary = "A slice fails its CRC.",
            .clause = "RFC 9043, 4.9.3",
            .advice = "Restore the file from another copy, or transfer that part again. Other frames may "
                      "well be sound.",
            .aliases = "FFV1-SLICE-slice_crc_parity",
            .kept = FAULTY_FRAMES_LISTED,
        },
    [FFV1_SLICE_ERROR] =
        {
            .id = "ffv1.slice-error",
            .effect = EFFECT_MALFORMED,
            .loss = LOSS_CERTAIN,
            .summary =
                "A slice is marked as holding an uncorrectable error, or with a reserved error status.",
            .clause = "RFC 9043, 4.9.2",
            .advice = "Restore the file from another copy, or transfer that part again. Other frames may "
                      "well be sound.",
            .aliases = "FFV1-SLICE-error_status",
            .kept = FAULTY_FRAMES_LISTED,
        },
    [FFV1_SLICE_CORRECTABLE_ERROR] =
        {
            .id = "ffv1.slice-correctable-error",
            .effect = EFFECT_WARNING,
            .summary = "A slice is marked as holding a correctable error.",
            .clause = "RFC 9043, 4.9.2",
            .advice = "Look at the frame, and ask the file's producer what happened.",
            .aliases = "FFV1-SLICE-error_status",
        },
    [FFV1_SLICE_POSITION] =
        {
            .id = "ffv1.slice-position",
            .effect = EFFECT_MALFORMED,
            .loss = LOSS_CERTAIN,
            .summary =
                "A slice's header is unreadable, or puts it outside the slice raster or over another slice.",
            .clause = "RFC 9043, 4.6.1 to 4.6.4, and 5",
            .advice = "Restore the file from another copy, or transfer that part again. Other frames may "
                      "well be sound.",
            .aliases = "FFV1-SLICE-slice_xywh",
            .kept = FAULTY_FRAMES_LISTED,
        },
    [FFV1_SLICE_MISSING] =
        {
            .id = "ffv1.slice-missing",
            .effect = EFFECT_MALFORMED,
            .loss = LOSS_CERTAIN,
            .summary = "A frame's slices leave a part of the picture out.",
            .clause = "RFC 9043, 5",
            .advice = "Restore the file from another copy, or transfer that part again. Other frames may "
                      "well be sound.",
            .aliases = "FFV1-FRAME-END",
            .kept = FAULTY_FRAMES_LISTED,
        },
    [FFV1_SLICE_CHANGED] =
        {
            .id = "ffv1.slice-changed",
            .effect = EFFECT_INVALID,
            .loss = LOSS_POSSIBLE,
            .summary = "A slice of a frame that is no keyframe differs in place, size or tables from the "
                       "frame before.",
            .clause = "RFC 9043, 5",
            .advice = ADVICE_REWRITE,
        },
    [FFV1_SLICE_TOO_LARGE] =
        {
            .id = "ffv1.slice-too-large",
            .effect = EFFECT_INVALID,
            .loss = LOSS_NONE,
            .summary = "A slice covers more than a quarter of a picture that is larger than 352 by 288.",
            .clause = "RFC 9043, 5",
            .advice = ADVICE_REWRITE,
        },
    [FFV1_TABLE_INDEX] =
        {
            .id = "ffv1.table-index",
            .effect = EFFECT_MALFORMED,
            .loss = LOSS_CERTAIN,
            .summary = "A slice names a quantization table set that the stream lacks.",
            .clause = "RFC 9043, 4.6.6",
            .advice = "Restore the file from another copy, or transfer that part again. Other frames may "
                      "well be sound.",
            .aliases = "FFV1-SLICE-quant_table_index",
        },
    [FFV1_PICTURE_STRUCTURE] =
        {
            .id = "ffv1.picture-structure",
            .effect = EFFECT_INVALID,
            .loss = LOSS_NONE,
            .summary = "A slice's picture structure is a reserved value.",
            .clause = "RFC 9043, 4.6.7",
            .advice = ADVICE_REWRITE,
            .aliases = "FFV1-SLICE-picture_structure",
        },
    [FFV1_ASPECT_RATIO] =
        {
            .id = "ffv1.aspect-ratio",
            .effect = EFFECT_WARNING,
            .summary =
                "A slice's sample aspect ratio has a numerator, but a denominator of 0; decoders ignore it.",
            .clause = "RFC 9043, 4.6.8 and 4.6.9",
            .advice = ADVICE_NONE,
            .aliases = "FFV1-SLICE-sar_den",
        },
    [FFV1_SLICE_CONTENT] =
        {
            .id = "ffv1.slice-content",
            .effect = EFFECT_MALFORMED,
            .loss = LOSS_CERTAIN,
            .summary =
                "A slice's samples cannot be decoded: its bytes run out, or hold a code that cannot be.",
            .clause = "RFC 9043, 3.8 and 4.7",
            .advice = "Restore the file from another copy, or transfer that part again. Other frames may "
                      "well be sound.",
            .aliases = "FFV1-SLICE-SliceContent",
            .kept = FAULTY_FRAMES_LISTED,
        },
    [FFV1_SLICE_JUNK] =
        {
            .id = "ffv1.slice-junk",
            .effect = EFFECT_MALFORMED,
            .loss = LOSS_POSSIBLE,
            .summary =
                "A slice's samples end before its footer starts, or are padded with bits other than 0.",
            .clause = "RFC 9043, 3.8.1.1.1 and 4.5",
            .advice = "Restore the file from another copy, or transfer that part again. Other frames may "
                      "well be sound.",
            .aliases = "FFV1-SLICE-JUNK",
            .kept = FAULTY_FRAMES_LISTED,
        },
    [FFV1_UNREAD_DATA] =
        {
            .id = "ffv1.unread-data",
            .effect = EFFECT_UNDETERMINED,
            .summary = "A frame of version 0 or 1 goes on after its last sample. That is allowed, but it is "
                       "also what damage looks like.",
            .clause = "RFC 9043, 4.5",
            .advice = "Look at the frame, or compare it with a framemd5.",
            .kept = FAULTY_FRAMES_LISTED,
        },
    [FFV1_NOT_DECODED] =
        {
            .id = "ffv1.not-decoded",
            .effect = EFFECT_INFO,
            .summary = "The frames were not decoded: the samples have more than 16 bits, or the container "
                       "gives no size.",
            .advice = "Decode the file with another program to learn whether its frames are sound.",
        },
};

const struct rule_table ffv1_rule_table = {ffv1_rules, FFV1_RULE_COUNT};
