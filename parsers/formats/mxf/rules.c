#include "parsers/formats/mxf/rules.h"

const struct rule mxf_rules[MXF_RULE_COUNT] = {
    [MXF_NO_HEADER_PARTITION] =
        {
            .id = "mxf.no-header-partition",
            .effect = EFFECT_MALFORMED,
            .loss = LOSS_POSSIBLE,
            .summary = "The file does not start with a header partition, after at most 64 KiB of run-in.",
            .clause = "SMPTE ST 377-1, 6.1 and 6.5",
            .advice = ADVICE_RESTORE,
        },
    [MXF_BAD_KEY] =
        {
            .id = "mxf.bad-key",
            .effect = EFFECT_MALFORMED,
            .loss = LOSS_POSSIBLE,
            .summary = "Where a KLV packet should start, there is no SMPTE key with a usable length.",
            .clause = "SMPTE ST 377-1, 6.3; ST 336",
            .advice = ADVICE_RESTORE,
        },
    [MXF_CUT_SHORT] =
        {
            .id = "mxf.cut-short",
            .effect = EFFECT_MALFORMED,
            .loss = LOSS_CERTAIN,
            .summary = "The file ends inside a packet or a partition, or before its footer.",
            .clause = "SMPTE ST 377-1, 6.1, 6.3 and 7.1",
            .advice = "The transfer or the recording did not finish. Have the file delivered again.",
        },
    [MXF_BAD_PARTITION] =
        {
            .id = "mxf.bad-partition",
            .effect = EFFECT_MALFORMED,
            .loss = LOSS_POSSIBLE,
            .summary =
                "A partition pack is too short, out of turn, or not at the place that the file gives for it.",
            .clause = "SMPTE ST 377-1, 6.1 and 7.1",
            .advice = ADVICE_RESTORE,
        },
    [MXF_BAD_SET] =
        {
            .id = "mxf.bad-set",
            .effect = EFFECT_MALFORMED,
            .loss = LOSS_POSSIBLE,
            .summary = "The items of a metadata set, an index segment or the primer do not fill it.",
            .clause = "SMPTE ST 377-1, 9.2, 9.3 and 11.2",
            .advice = ADVICE_RESTORE,
        },
    [MXF_MISSING_METADATA] =
        {
            .id = "mxf.missing-metadata",
            .effect = EFFECT_INVALID,
            .loss = LOSS_POSSIBLE,
            .summary = "The header metadata lacks its primer or preface, or a set that another one owns.",
            .clause = "SMPTE ST 377-1, 9.1 to 9.5",
            .advice = ADVICE_REWRITE,
        },
    [MXF_BAD_INDEX] =
        {
            .id = "mxf.bad-index",
            .effect = EFFECT_INVALID,
            .loss = LOSS_POSSIBLE,
            .summary = "An index table points past the essence, or to a place where no packet starts.",
            .clause = "SMPTE ST 377-1, 11.1 and 11.2",
            .advice = "Players may fail to seek. Rewrap a copy to rebuild the index.",
        },
    [MXF_BAD_RANDOM_INDEX] =
        {
            .id = "mxf.bad-random-index",
            .effect = EFFECT_INVALID,
            .loss = LOSS_NONE,
            .summary = "The random index pack has a wrong length, or lists a partition that is not there.",
            .clause = "SMPTE ST 377-1, 12",
            .advice = "Players may fail to seek. Rewrap a copy to rebuild the index.",
        },
    [MXF_MISSING_ESSENCE] =
        {
            .id = "mxf.missing-essence",
            .effect = EFFECT_INVALID,
            .loss = LOSS_CERTAIN,
            .summary = "A track has less essence than its duration calls for.",
            .clause = "SMPTE ST 377-1, annex B, Sequence; ST 379-1",
            .advice = ADVICE_RESTORE,
        },
    [MXF_BAD_ELEMENT] =
        {
            .id = "mxf.bad-element",
            .effect = EFFECT_MALFORMED,
            .loss = LOSS_CERTAIN,
            .summary = "A D-10 sound element has fewer samples than it declares, or a JPEG 2000 clip does "
                       "not divide into codestreams.",
            .clause = "SMPTE ST 331, 6; ST 386; ST 422",
            .advice = ADVICE_RESTORE,
        },
    [MXF_IRREGULAR_PARTITION] =
        {
            .id = "mxf.irregular-partition",
            .effect = EFFECT_WARNING,
            .summary = "A partition pack has a link or a byte count that is off, or the random index pack "
                       "leaves a partition out.",
            .clause = "SMPTE ST 377-1, 7.1 and 12",
            .advice = "Common readers accept this. Nothing is needed unless your policy asks for strict "
                      "conformance.",
        },
    [MXF_NOT_FINALIZED] =
        {
            .id = "mxf.not-finalized",
            .effect = EFFECT_WARNING,
            .summary = "No partition has header metadata that is both closed and complete.",
            .clause = "SMPTE ST 377-1, 6.2.3",
            .advice = "Durations and other values may be provisional. Rewrap a copy to finalize it.",
        },
    [MXF_TRAILING_DATA] =
        {
            .id = "mxf.trailing-data",
            .effect = EFFECT_WARNING,
            .summary = "Bytes follow the random index pack, which hides it from readers.",
            .clause = "SMPTE ST 377-1, 12",
            .advice = "Often padding from a transfer. Compare with another copy.",
        },
    [MXF_STRUCTURE_ONLY] =
        {
            .id = "mxf.structure-only",
            .effect = EFFECT_UNDETERMINED,
            .summary = "The structure of the file is checked, but not the constraints of its operational "
                       "pattern or application.",
            .advice = ADVICE_NONE,
        },
    [MXF_ENCRYPTED] =
        {
            .id = "mxf.encrypted",
            .effect = EFFECT_UNDETERMINED,
            .summary = "The essence is encrypted, and so is not checked.",
            .advice = "Keep the key with the file, or a copy that is not encrypted.",
        },
};

const struct rule_table mxf_rule_table = {mxf_rules, MXF_RULE_COUNT};
