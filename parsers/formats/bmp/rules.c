#include "parsers/formats/bmp/rules.h"

const struct rule bmp_rules[BMP_RULE_COUNT] = {
    [BMP_TRUNCATED] =
        {
            .id = "bmp.truncated",
            .effect = EFFECT_MALFORMED,
            .loss = LOSS_CERTAIN,
            .summary = "The file ends before a part that it declares.",
            .clause = "Windows GDI, Bitmap Storage",
            .advice = ADVICE_RESTORE,
        },
    [BMP_BAD_HEADER] =
        {
            .id = "bmp.bad-header",
            .effect = EFFECT_MALFORMED,
            .loss = LOSS_POSSIBLE,
            .summary = "A header's field has a value that it cannot have.",
            .clause = "Windows GDI, BITMAPFILEHEADER and BITMAPINFOHEADER",
            .advice = ADVICE_RESTORE,
        },
    [BMP_BAD_OFFSET] =
        {
            .id = "bmp.bad-offset",
            .effect = EFFECT_MALFORMED,
            .loss = LOSS_POSSIBLE,
            .summary = "The pixels start inside the headers or the palette.",
            .clause = "Windows GDI, BITMAPFILEHEADER, bfOffBits",
            .advice = ADVICE_RESTORE,
        },
    [BMP_BAD_RUNS] =
        {
            .id = "bmp.bad-runs",
            .effect = EFFECT_MALFORMED,
            .loss = LOSS_CERTAIN,
            .summary = "Run-length data stops short, or runs outside the picture.",
            .clause = "Windows GDI, Bitmap Compression",
            .advice = ADVICE_RESTORE,
        },
    [BMP_BAD_MASKS] =
        {
            .id = "bmp.bad-masks",
            .effect = EFFECT_INVALID,
            .loss = LOSS_POSSIBLE,
            .summary = "The colour masks are all empty, overlap, have gaps, or do not fit in a pixel.",
            .clause = "[MS-WMF], 2.1.1.3; Windows GDI, BITMAPINFOHEADER, BI_BITFIELDS",
            .advice = ADVICE_REWRITE,
        },
    [BMP_BAD_EMBEDDED_IMAGE] =
        {
            .id = "bmp.bad-embedded-image",
            .effect = EFFECT_MALFORMED,
            .loss = LOSS_CERTAIN,
            .summary = "The PNG or JPEG image that holds the pixels is damaged.",
            .clause = "Windows GDI, BITMAPV5HEADER, BI_JPEG and BI_PNG",
            .advice = ADVICE_RESTORE,
        },
    [BMP_WRONG_SIZE] =
        {
            .id = "bmp.wrong-size",
            .effect = EFFECT_WARNING,
            .summary = "The header gives another size than the file has, though all the pixels are there.",
            .clause = "Windows GDI, BITMAPFILEHEADER, bfSize",
            .advice = "Readers ignore the field. Tell the producer, if the file is newly made.",
        },
    [BMP_UNTIDY_END] =
        {
            .id = "bmp.untidy-end",
            .effect = EFFECT_WARNING,
            .summary =
                "All the pixels are there, but the last row's padding or the end-of-bitmap code is not.",
            .clause = "Windows GDI, Bitmap Storage and Bitmap Compression",
            .advice = "Most readers accept this. Tell the producer, if the file is newly made.",
        },
    [BMP_UNKNOWN_KIND] =
        {
            .id = "bmp.unknown-kind",
            .effect = EFFECT_UNDETERMINED,
            .summary = "The compression is one whose data is not checked.",
            .advice = "Check that the picture opens.",
        },
};

const struct rule_table bmp_rule_table = {bmp_rules, BMP_RULE_COUNT};
