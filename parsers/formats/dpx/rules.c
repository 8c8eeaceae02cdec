#include "parsers/formats/dpx/rules.h"

const struct rule dpx_rules[DPX_RULE_COUNT] = {
    [DPX_BAD_SIGNATURE] =
        {
            .id = "dpx.bad-signature",
            .effect = EFFECT_MALFORMED,
            .loss = LOSS_POSSIBLE,
            .summary = "The file does not start with SDPX or XPDS.",
            .clause = "SMPTE ST 268, file information header, magic number",
            .advice = ADVICE_RESTORE,
        },
    [DPX_TRUNCATED] =
        {
            .id = "dpx.truncated",
            .effect = EFFECT_MALFORMED,
            .loss = LOSS_CERTAIN,
            .summary = "The file ends before its headers or its image data do.",
            .clause = "SMPTE ST 268, image information header; total image file size",
            .advice = ADVICE_RESTORE,
        },
    [DPX_BAD_HEADER] =
        {
            .id = "dpx.bad-header",
            .effect = EFFECT_MALFORMED,
            .loss = LOSS_POSSIBLE,
            .summary = "A field that is needed to read the image has a value that it cannot have.",
            .clause = "SMPTE ST 268, image information header, core fields",
            .advice = ADVICE_RESTORE,
        },
    [DPX_BAD_OFFSET] =
        {
            .id = "dpx.bad-offset",
            .effect = EFFECT_MALFORMED,
            .loss = LOSS_POSSIBLE,
            .summary = "An element's data starts inside the generic header or inside another element.",
            .clause = "SMPTE ST 268, image information header, offset to data",
            .advice = ADVICE_RESTORE,
        },
    [DPX_WRONG_FILE_SIZE] =
        {
            .id = "dpx.wrong-file-size",
            .effect = EFFECT_WARNING,
            .summary = "The header gives another size than the file has, though all the image data is there.",
            .clause = "SMPTE ST 268, file information header, total image file size",
            .advice = "Several writers get this field wrong, and readers ignore it. Tell the producer, if "
                      "the file is newly made.",
        },
    [DPX_MISSING_PADDING] =
        {
            .id = "dpx.missing-padding",
            .effect = EFFECT_WARNING,
            .summary = "The image data has room for every sample, but not for the padding that should end "
                       "each line or the image.",
            .clause = "SMPTE ST 268, image data packing; end-of-line and end-of-image padding",
            .advice = "Some scanners and programs write so. A reader that does not expect it shows a slanted "
                      "picture: check yours.",
        },
    [DPX_ODD_FIELD] =
        {
            .id = "dpx.odd-field",
            .effect = EFFECT_WARNING,
            .summary =
                "A field that readers can do without breaks the specification, or disagrees with another.",
            .clause = "SMPTE ST 268, file and image information headers",
            .advice = "Common readers accept this. Tell the producer, if the file is newly made.",
        },
    [DPX_UNKNOWN_LAYOUT] =
        {
            .id = "dpx.unknown-layout",
            .effect = EFFECT_UNDETERMINED,
            .summary = "The size of an element's data does not follow from its header: it is run-length "
                       "coded, or has a descriptor or packing that is not known.",
            .advice =
                "Check that the picture opens. Only the file's total size was compared with the header.",
        },
    [DPX_ENCRYPTED] =
        {
            .id = "dpx.encrypted",
            .effect = EFFECT_UNDETERMINED,
            .summary = "The header has an encryption key, so the image data may be encrypted.",
            .clause = "SMPTE ST 268, file information header, encryption key",
            .advice = "Check that the picture opens, and ask the producer for a plain copy if it does not.",
        },
};

const struct rule_table dpx_rule_table = {dpx_rules, DPX_RULE_COUNT};
