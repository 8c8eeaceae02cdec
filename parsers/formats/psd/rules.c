#include "parsers/formats/psd/rules.h"

const struct rule psd_rules[PSD_RULE_COUNT] = {
    [PSD_BAD_HEADER] =
        {
            .id = "psd.bad-header",
            .effect = EFFECT_MALFORMED,
            .loss = LOSS_POSSIBLE,
            .summary = "The signature is wrong, or a field of the header has a value that it cannot have.",
            .clause = "Photoshop File Formats, File Header Section",
            .advice = ADVICE_RESTORE,
        },
    [PSD_TRUNCATED] =
        {
            .id = "psd.truncated",
            .effect = EFFECT_MALFORMED,
            .loss = LOSS_CERTAIN,
            .summary = "The file ends before one of its sections does.",
            .clause = "Photoshop File Formats, The Photoshop File Format",
            .advice = ADVICE_RESTORE,
        },
    [PSD_BAD_COLOR_DATA] =
        {
            .id = "psd.bad-color-data",
            .effect = EFFECT_INVALID,
            .loss = LOSS_POSSIBLE,
            .summary = "An image of indexed colour has no table of 768 bytes.",
            .clause = "Photoshop File Formats, Color Mode Data Section",
            .advice = ADVICE_REWRITE,
        },
    [PSD_BAD_RESOURCE] =
        {
            .id = "psd.bad-resource",
            .effect = EFFECT_MALFORMED,
            .loss = LOSS_POSSIBLE,
            .summary = "An image resource has no signature, or runs past the end of its section.",
            .clause = "Photoshop File Formats, Image Resource Blocks",
            .advice = ADVICE_RESTORE,
        },
    [PSD_BAD_LAYER] =
        {
            .id = "psd.bad-layer",
            .effect = EFFECT_MALFORMED,
            .loss = LOSS_POSSIBLE,
            .summary = "A layer's record is broken, or the layers run past the end of their section.",
            .clause = "Photoshop File Formats, Layer and Mask Information Section",
            .advice = ADVICE_RESTORE,
        },
    [PSD_BAD_BLOCK] =
        {
            .id = "psd.bad-block",
            .effect = EFFECT_WARNING,
            .summary = "A block of additional layer information has no signature, or runs past the end of "
                       "its section.",
            .clause = "Photoshop File Formats, Additional Layer Information",
            .advice = "The pixels do not depend on it, but text, effects or linked files may be lost. Open "
                      "the file in Photoshop.",
        },
    [PSD_CORRUPT_DATA] =
        {
            .id = "psd.corrupt-data",
            .effect = EFFECT_MALFORMED,
            .loss = LOSS_CERTAIN,
            .summary = "The data of a channel or of the merged image does not come to its pixels.",
            .clause = "Photoshop File Formats, Channel Image Data and Image Data Section",
            .advice = ADVICE_RESTORE,
        },
    [PSD_TRAILING_DATA] =
        {
            .id = "psd.trailing-data",
            .effect = EFFECT_WARNING,
            .summary = "Data follows the merged image.",
            .clause = "Photoshop File Formats, Image Data Section",
            .advice = "Readers ignore it. If there is much of it, look at the picture.",
        },
};

const struct rule_table psd_rule_table = {psd_rules, PSD_RULE_COUNT};
