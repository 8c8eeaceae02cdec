#include "parsers/formats/gif/rules.h"

const struct rule gif_rules[GIF_RULE_COUNT] = {
    [GIF_BAD_SIGNATURE] =
        {
            .id = "gif.bad-signature",
            .effect = EFFECT_MALFORMED,
            .loss = LOSS_POSSIBLE,
            .summary = "The file does not start with GIF87a or GIF89a.",
            .clause = "GIF89a, 17",
            .advice = ADVICE_RESTORE,
            .aliases = "GIF-HUL-4",
        },
    [GIF_MISSING_TRAILER] =
        {
            .id = "gif.missing-trailer",
            .effect = EFFECT_MALFORMED,
            .loss = LOSS_CERTAIN,
            .summary = "The file ends before its trailer: it has been cut short.",
            .clause = "GIF89a, 27 and appendix B",
            .advice = ADVICE_RESTORE,
            .aliases = "GIF-HUL-9 GIF-HUL-10",
        },
    [GIF_UNKNOWN_BLOCK] =
        {
            .id = "gif.unknown-block",
            .effect = EFFECT_MALFORMED,
            .loss = LOSS_POSSIBLE,
            .summary = "A block starts with a byte that introduces no image, extension or trailer.",
            .clause = "GIF89a, appendix B",
            .advice = ADVICE_RESTORE,
            .aliases = "GIF-HUL-2",
        },
    [GIF_BAD_BLOCK_SIZE] =
        {
            .id = "gif.bad-block-size",
            .effect = EFFECT_MALFORMED,
            .loss = LOSS_POSSIBLE,
            .summary = "An extension does not have the fixed size of its kind.",
            .clause = "GIF89a, 23, 25 and 26",
            .advice = ADVICE_RESTORE,
            .aliases = "GIF-HUL-1 GIF-HUL-6 GIF-HUL-7",
        },
    [GIF_BAD_CODE_SIZE] =
        {
            .id = "gif.bad-code-size",
            .effect = EFFECT_INVALID,
            .loss = LOSS_POSSIBLE,
            .summary = "An image's LZW code size is below 2, or leaves no room for codes of 12 bits.",
            .clause = "GIF89a, 22 and appendix F",
            .advice = ADVICE_RESTORE,
        },
    [GIF_TEXT_WITHOUT_COLORS] =
        {
            .id = "gif.text-without-colors",
            .effect = EFFECT_INVALID,
            .loss = LOSS_NONE,
            .summary = "A plain text extension stands in a file with no global colour table.",
            .clause = "GIF89a, 25",
            .advice = ADVICE_REWRITE,
            .aliases = "GIF-HUL-8",
        },
    [GIF_CORRUPT_DATA] =
        {
            .id = "gif.corrupt-data",
            .effect = EFFECT_MALFORMED,
            .loss = LOSS_CERTAIN,
            .summary = "An image's data holds an LZW code that has not been defined.",
            .clause = "GIF89a, appendix F",
            .advice = ADVICE_RESTORE,
        },
    [GIF_WRONG_PIXEL_COUNT] =
        {
            .id = "gif.wrong-pixel-count",
            .effect = EFFECT_MALFORMED,
            .loss = LOSS_POSSIBLE,
            .summary = "An image's data holds more or fewer pixels than the image has.",
            .clause = "GIF89a, 22",
            .advice = ADVICE_RESTORE,
        },
    [GIF_UNTIDY_DATA_END] =
        {
            .id = "gif.untidy-data-end",
            .effect = EFFECT_WARNING,
            .summary = "An image's data is complete, but does not close with the end code alone.",
            .clause = "GIF89a, appendix F",
            .advice = "Common decoders accept this. Tell the producer, if the file is newly made.",
        },
    [GIF_INDEX_BEYOND_TABLE] =
        {
            .id = "gif.index-beyond-table",
            .effect = EFFECT_WARNING,
            .summary = "A pixel refers to an entry that the colour table does not have.",
            .clause = "GIF89a, 22",
            .advice = "Decoders differ on such pixels. Look at the picture.",
        },
    [GIF_NO_COLOR_TABLE] =
        {
            .id = "gif.no-color-table",
            .effect = EFFECT_WARNING,
            .summary = "An image has neither a local nor a global colour table.",
            .clause = "GIF89a, 11",
            .advice = "This is legal, but each decoder picks its own colours.",
        },
    [GIF_OUTSIDE_SCREEN] =
        {
            .id = "gif.outside-screen",
            .effect = EFFECT_WARNING,
            .summary = "An image is empty, or reaches outside the logical screen.",
            .clause = "GIF89a, 20",
            .advice = "Some decoders crop the image and others enlarge the screen. Look at the picture.",
        },
    [GIF_NO_IMAGE] =
        {
            .id = "gif.no-image",
            .effect = EFFECT_WARNING,
            .summary = "The file holds neither an image nor text.",
            .clause = "GIF89a, 11",
            .advice = "This is legal for a file that only loads a colour table. Otherwise, restore it.",
        },
    [GIF_UNKNOWN_EXTENSION] =
        {
            .id = "gif.unknown-extension",
            .effect = EFFECT_WARNING,
            .summary = "An extension has a label that the specification does not define.",
            .clause = "GIF89a, 12",
            .advice = "Common decoders accept this. Tell the producer, if the file is newly made.",
            .aliases = "GIF-HUL-3",
        },
    [GIF_REPEATED_CONTROL] =
        {
            .id = "gif.repeated-control",
            .effect = EFFECT_WARNING,
            .summary = "Two graphic control extensions stand before one image.",
            .clause = "GIF89a, 23",
            .advice = "Common decoders accept this. Tell the producer, if the file is newly made.",
            .aliases = "GIF-HUL-5",
        },
    [GIF_WRONG_VERSION] =
        {
            .id = "gif.wrong-version",
            .effect = EFFECT_WARNING,
            .summary = "A GIF87a file uses extensions of GIF89a.",
            .clause = "GIF89a, 6 and 17",
            .advice = "Common decoders accept this. Tell the producer, if the file is newly made.",
        },
    [GIF_TRAILING_DATA] =
        {
            .id = "gif.trailing-data",
            .effect = EFFECT_WARNING,
            .summary = "Data follows the trailer.",
            .clause = "GIF89a, 27",
            .advice =
                "Decoders ignore it. If there is much of it, frames may have been lost: look at the picture.",
        },
    [GIF_STRAY_BYTES] =
        {
            .id = "gif.stray-bytes",
            .effect = EFFECT_WARNING,
            .summary = "Bytes that belong to no block follow an image. GIF87a has readers ignore them.",
            .clause = "GIF87a, Image Descriptor",
            .advice = "Check that the image before them is whole, with --deep.",
        },
};

const struct rule_table gif_rule_table = {gif_rules, GIF_RULE_COUNT};
