#include "parsers/formats/png/rules.h"

const struct rule png_rules[PNG_RULE_COUNT] = {
    [PNG_BAD_SIGNATURE] =
        {
            .id = "png.bad-signature",
            .effect = EFFECT_MALFORMED,
            .loss = LOSS_POSSIBLE,
            .summary = "The file does not start with the PNG signature.",
            .clause = "PNG (third edition), 5.2",
            .advice = ADVICE_RESTORE,
            .aliases = "PNG-GDM-66",
        },
    [PNG_MISSING_END] =
        {
            .id = "png.missing-end",
            .effect = EFFECT_MALFORMED,
            .loss = LOSS_CERTAIN,
            .summary = "The file ends before the end of its IEND chunk: it has been cut short.",
            .clause = "PNG (third edition), 5.3 and 5.6",
            .advice = ADVICE_RESTORE,
            .aliases = "PNG-GDM-69 PNG-GDM-73",
        },
    [PNG_BAD_CHUNK_HEADER] =
        {
            .id = "png.bad-chunk-header",
            .effect = EFFECT_MALFORMED,
            .loss = LOSS_POSSIBLE,
            .summary = "A chunk's type is not four letters, or its length is out of range.",
            .clause = "PNG (third edition), 5.3",
            .advice = ADVICE_RESTORE,
        },
    [PNG_BAD_CRC] =
        {
            .id = "png.bad-crc",
            .effect = EFFECT_MALFORMED,
            .loss = LOSS_CERTAIN,
            .summary = "A chunk's CRC does not match its bytes.",
            .clause = "PNG (third edition), 5.3 and 5.5",
            .advice = ADVICE_RESTORE,
            .aliases = "PNG-GDM-68",
        },
    [PNG_BAD_HEADER] =
        {
            .id = "png.bad-header",
            .effect = EFFECT_INVALID,
            .loss = LOSS_POSSIBLE,
            .summary = "The IHDR chunk holds a value, or a combination, that is not allowed.",
            .clause = "PNG (third edition), 11.2.1",
            .advice = ADVICE_REWRITE,
            .aliases = "PNG-GDM-26 PNG-GDM-28",
        },
    [PNG_MISSING_CHUNK] =
        {
            .id = "png.missing-chunk",
            .effect = EFFECT_MALFORMED,
            .loss = LOSS_CERTAIN,
            .summary = "The header, the image data or a needed palette is missing.",
            .clause = "PNG (third edition), 5.6 and 11.2",
            .advice = ADVICE_RESTORE,
            .aliases = "PNG-GDM-71 PNG-GDM-72 PNG-GDM-74",
        },
    [PNG_MISPLACED_CHUNK] =
        {
            .id = "png.misplaced-chunk",
            .effect = EFFECT_INVALID,
            .loss = LOSS_NONE,
            .summary = "A chunk stands where the order of chunks does not allow it.",
            .clause = "PNG (third edition), 5.6",
            .advice = ADVICE_REWRITE,
            .aliases = "PNG-GDM-1 PNG-GDM-4 PNG-GDM-7 PNG-GDM-10 PNG-GDM-11 PNG-GDM-12 PNG-GDM-13 PNG-GDM-15 "
                       "PNG-GDM-16 PNG-GDM-20 PNG-GDM-31 PNG-GDM-35 PNG-GDM-40 PNG-GDM-43 PNG-GDM-48 "
                       "PNG-GDM-49 PNG-GDM-59",
        },
    [PNG_REPEATED_CHUNK] =
        {
            .id = "png.repeated-chunk",
            .effect = EFFECT_INVALID,
            .loss = LOSS_NONE,
            .summary = "A chunk that may stand once is repeated.",
            .clause = "PNG (third edition), 5.6",
            .advice = ADVICE_REWRITE,
            .aliases = "PNG-GDM-22 PNG-GDM-34 PNG-GDM-38",
        },
    [PNG_FORBIDDEN_CHUNK] =
        {
            .id = "png.forbidden-chunk",
            .effect = EFFECT_INVALID,
            .loss = LOSS_NONE,
            .summary = "A chunk is not allowed with this colour type.",
            .clause = "PNG (third edition), 11.2.2 and 11.3.1.1",
            .advice = ADVICE_REWRITE,
            .aliases = "PNG-GDM-61 PNG-GDM-75",
        },
    [PNG_BAD_CHUNK_LENGTH] =
        {
            .id = "png.bad-chunk-length",
            .effect = EFFECT_INVALID,
            .loss = LOSS_POSSIBLE,
            .summary = "A chunk does not have the length that its type calls for.",
            .clause = "PNG (third edition), 11.2 and 11.3",
            .advice = ADVICE_REWRITE,
            .aliases = "PNG-GDM-2 PNG-GDM-6 PNG-GDM-9 PNG-GDM-21 PNG-GDM-24 PNG-GDM-32 PNG-GDM-36 PNG-GDM-42 "
                       "PNG-GDM-47 PNG-GDM-51 PNG-GDM-56 PNG-GDM-60",
        },
    [PNG_UNKNOWN_CRITICAL_CHUNK] =
        {
            .id = "png.unknown-critical-chunk",
            .effect = EFFECT_INVALID,
            .loss = LOSS_POSSIBLE,
            .summary = "A chunk that decoders must understand is not one of the standard.",
            .clause = "PNG (third edition), 5.4 and 13.1",
            .advice = "Standard decoders refuse the file. Convert it with the software that made it.",
        },
    [PNG_BAD_ANIMATION] =
        {
            .id = "png.bad-animation",
            .effect = EFFECT_INVALID,
            .loss = LOSS_POSSIBLE,
            .summary = "The frames of an animation are out of sequence, miscounted, empty or off the canvas.",
            .clause = "PNG (third edition), 4.9 and 11.3.6",
            .advice = ADVICE_REWRITE,
        },
    [PNG_CORRUPT_DATA] =
        {
            .id = "png.corrupt-data",
            .effect = EFFECT_MALFORMED,
            .loss = LOSS_CERTAIN,
            .summary = "The image data is not a whole zlib stream with a matching checksum.",
            .clause = "PNG (third edition), 10.1 and 10.2",
            .advice = ADVICE_RESTORE,
        },
    [PNG_WRONG_DATA_SIZE] =
        {
            .id = "png.wrong-data-size",
            .effect = EFFECT_MALFORMED,
            .loss = LOSS_POSSIBLE,
            .summary = "The image data holds more or less than the declared picture.",
            .clause = "PNG (third edition), 7.2 and 10.2",
            .advice = ADVICE_RESTORE,
        },
    [PNG_BAD_FILTER] =
        {
            .id = "png.bad-filter",
            .effect = EFFECT_MALFORMED,
            .loss = LOSS_CERTAIN,
            .summary = "A row of the picture starts with an undefined filter type.",
            .clause = "PNG (third edition), 9.2",
            .advice = ADVICE_RESTORE,
        },
    [PNG_INDEX_BEYOND_PALETTE] =
        {
            .id = "png.index-beyond-palette",
            .effect = EFFECT_WARNING,
            .summary = "A pixel refers to an entry that the palette does not have.",
            .clause = "PNG (third edition), 11.2.2",
            .advice = "Decoders show such pixels in black or refuse the file. Look at the picture.",
        },
    [PNG_PADDED_DATA] =
        {
            .id = "png.padded-data",
            .effect = EFFECT_WARNING,
            .summary = "Unused bytes follow the zlib stream of the image data.",
            .clause = "PNG (third edition), 11.2.3",
            .advice = "Common decoders accept this. Tell the producer, if the file is newly made.",
        },
    [PNG_BAD_VALUE] =
        {
            .id = "png.bad-value",
            .effect = EFFECT_WARNING,
            .summary =
                "An ancillary chunk holds a value that is out of range, or has no use where it stands.",
            .clause = "PNG (third edition), 11.3",
            .advice = "The picture is intact. Tell the producer, if the file is newly made and its metadata "
                      "matters.",
            .aliases = "PNG-GDM-45 PNG-GDM-46 PNG-GDM-52 PNG-GDM-58",
        },
    [PNG_BAD_TEXT] =
        {
            .id = "png.bad-text",
            .effect = EFFECT_WARNING,
            .summary = "A text chunk has a faulty keyword, separator, encoding or compressed stream.",
            .clause = "PNG (third edition), 11.3.3",
            .advice = "The picture is intact. Tell the producer, if the file is newly made and its metadata "
                      "matters.",
            .aliases = "PNG-GDM-29 PNG-GDM-54 PNG-GDM-63 PNG-GDM-65",
        },
    [PNG_BAD_PROFILE] =
        {
            .id = "png.bad-profile",
            .effect = EFFECT_WARNING,
            .summary = "The colour profile cannot be unpacked, does not fit the picture, or stands beside an "
                       "sRGB chunk.",
            .clause = "PNG (third edition), 11.3.2.3",
            .advice = "The picture is intact, but its colours may show wrongly.",
            .aliases = "PNG-GDM-17 PNG-GDM-19 PNG-GDM-50",
        },
    [PNG_TRAILING_DATA] =
        {
            .id = "png.trailing-data",
            .effect = EFFECT_WARNING,
            .summary = "Data follows the IEND chunk.",
            .clause = "PNG (third edition), 5.6",
            .advice = "Decoders ignore it. It may be the rest of an earlier, longer file.",
            .aliases = "PNG-GDM-67",
        },
};

const struct rule_table png_rule_table = {png_rules, PNG_RULE_COUNT};
