#include "parsers/formats/tiff/rules.h"

const struct rule tiff_rules[TIFF_RULE_COUNT] = {
    [TIFF_MISSING_FIELD] =
        {
            .id = "tiff.missing-field",
            .effect = EFFECT_INVALID,
            .loss = LOSS_POSSIBLE,
            .summary = "An image lacks a field that is required and has no default.",
            .clause = "TIFF 6.0, sections 3 to 6, 8 and 15",
            .advice = ADVICE_REWRITE,
            .aliases = "TIFF-HUL-25 TIFF-HUL-26 TIFF-HUL-27 TIFF-HUL-30 TIFF-HUL-31 TIFF-HUL-32 TIFF-HUL-33 "
                       "TIFF-HUL-44 TIFF-HUL-62 TIFF-HUL-63 TIFF-HUL-64",
        },
    [TIFF_BAD_GEOMETRY] =
        {
            .id = "tiff.bad-geometry",
            .effect = EFFECT_INVALID,
            .loss = LOSS_POSSIBLE,
            .summary = "The size of an image, its samples, strips or tiles is zero or cannot be represented.",
            .clause = "TIFF 6.0, sections 8, 15 and 21",
            .advice = ADVICE_REWRITE,
        },
    [TIFF_BAD_COLOR] =
        {
            .id = "tiff.bad-color",
            .effect = EFFECT_INVALID,
            .loss = LOSS_POSSIBLE,
            .summary =
                "The fields that give the samples their meaning contradict each other, or are not defined.",
            .clause = "TIFF 6.0, sections 5, 6, 8, 20, 21 and 23",
            .advice = ADVICE_REWRITE,
            .aliases = "TIFF-HUL-42 TIFF-HUL-43 TIFF-HUL-45 TIFF-HUL-46",
        },
    [TIFF_BAD_CODING] =
        {
            .id = "tiff.bad-coding",
            .effect = EFFECT_INVALID,
            .loss = LOSS_POSSIBLE,
            .summary = "The compression or predictor is not defined, or cannot apply to these samples.",
            .clause = "TIFF 6.0, sections 8, 10, 11 and 14",
            .advice = ADVICE_REWRITE,
        },
    [TIFF_STRIPS_AND_TILES] =
        {
            .id = "tiff.strips-and-tiles",
            .effect = EFFECT_INVALID,
            .loss = LOSS_NONE,
            .summary = "A tiled image lists its tiles in the fields for strips.",
            .clause = "TIFF 6.0, section 15: the two kinds of field are not to be mixed",
            .advice = "Programs built on libtiff read this, and others may not. Rewrite a copy with tiffcp.",
            .aliases = "TIFF-HUL-24",
        },
    [TIFF_SEGMENT_COUNT] =
        {
            .id = "tiff.segment-count",
            .effect = EFFECT_INVALID,
            .loss = LOSS_POSSIBLE,
            .summary = "There are fewer strips or tiles than the image needs, or their offsets and sizes "
                       "differ in number.",
            .clause = "TIFF 6.0, section 8, StripOffsets; section 15, TileOffsets",
            .advice = ADVICE_RESTORE,
            .aliases = "TIFF-HUL-28 TIFF-HUL-36 TIFF-HUL-37 TIFF-HUL-38 TIFF-HUL-39",
        },
    [TIFF_SEGMENT_OUTSIDE] =
        {
            .id = "tiff.segment-outside",
            .effect = EFFECT_MALFORMED,
            .loss = LOSS_CERTAIN,
            .summary = "Image data lies past the end of the file.",
            .clause = "TIFF 6.0, section 8, StripOffsets and StripByteCounts; sections 15 and 22",
            .advice = ADVICE_RESTORE,
            .aliases = "TIFF-HUL-29",
        },
    [TIFF_SEGMENT_MISPLACED] =
        {
            .id = "tiff.segment-misplaced",
            .effect = EFFECT_MALFORMED,
            .loss = LOSS_POSSIBLE,
            .summary = "A strip or tile lies on top of the header or of its directory.",
            .clause = "TIFF 6.0, section 2; section 8, StripOffsets",
            .advice = ADVICE_RESTORE,
        },
    [TIFF_SEGMENT_TOO_SMALL] =
        {
            .id = "tiff.segment-too-small",
            .effect = EFFECT_MALFORMED,
            .loss = LOSS_CERTAIN,
            .summary = "A strip or tile has too few bytes to hold its pixels.",
            .clause = "TIFF 6.0, section 8, StripByteCounts; section 15, TileByteCounts",
            .advice = ADVICE_RESTORE,
        },
    [TIFF_STACK_CUT] =
        {
            .id = "tiff.stack-cut",
            .effect = EFFECT_MALFORMED,
            .loss = LOSS_CERTAIN,
            .summary = "The file ends within a stack of images that its only directory declares.",
            .clause = "The images= line of ImageJ's description, tifffile's shape, or MetaMorph's UIC2 tag",
            .advice = ADVICE_RESTORE,
        },
    [TIFF_CORRUPT_DATA] =
        {
            .id = "tiff.corrupt-data",
            .effect = EFFECT_MALFORMED,
            .loss = LOSS_CERTAIN,
            .summary = "A strip or tile does not decode to its pixels.",
            .clause = "TIFF 6.0, sections 9 to 11, 13 and 22; TIFF Technical Note 2; RFC 1950",
            .advice = ADVICE_RESTORE,
        },
    [TIFF_BAD_GEO_KEYS] =
        {
            .id = "tiff.bad-geo-keys",
            .effect = EFFECT_INVALID,
            .loss = LOSS_POSSIBLE,
            .summary =
                "The GeoTIFF key directory is cut short, or a key points to values that are not there.",
            .clause = "OGC GeoTIFF 1.1, 7.1.2",
            .advice = "The picture is sound, but its place on the Earth may be lost. Ask its producer for a "
                      "conforming file.",
            .aliases = "TIFF-HUL-9",
        },
    [TIFF_BAD_DNG] =
        {
            .id = "tiff.bad-dng",
            .effect = EFFECT_INVALID,
            .loss = LOSS_NONE,
            .summary = "A file that says it is DNG lacks what DNG requires.",
            .clause = "DNG 1.6, chapters 3 and 4",
            .advice = ADVICE_REWRITE,
        },
    [TIFF_GEO_KEYS_OUT_OF_ORDER] =
        {
            .id = "tiff.geo-keys-out-of-order",
            .effect = EFFECT_WARNING,
            .summary = "The GeoTIFF keys are not in ascending order.",
            .clause = "OGC GeoTIFF 1.1, 7.1.1",
            .advice = "Common readers accept this. Nothing is needed unless your policy asks for strict "
                      "conformance.",
            .aliases = "TIFF-HUL-10",
        },
    [TIFF_IRREGULAR_LAYOUT] =
        {
            .id = "tiff.irregular-layout",
            .effect = EFFECT_WARNING,
            .summary = "Strips or tiles are larger or more than the image needs, or tiles are not a multiple "
                       "of 16 in size.",
            .clause = "TIFF 6.0, sections 8 and 15",
            .advice = "Readers ignore the surplus. Check that the whole picture shows.",
            .aliases = "TIFF-HUL-34 TIFF-HUL-35",
        },
    [TIFF_INCONSISTENT_FIELDS] =
        {
            .id = "tiff.inconsistent-fields",
            .effect = EFFECT_WARNING,
            .summary = "Fields that decoding does not depend on disagree with each other.",
            .clause = "TIFF 6.0, sections 8, 16 and 23",
            .advice = "Common readers accept this. Nothing is needed unless your policy asks for strict "
                      "conformance.",
            .aliases = "TIFF-HUL-40 TIFF-HUL-41 TIFF-HUL-47 TIFF-HUL-48 TIFF-HUL-49 TIFF-HUL-50 TIFF-HUL-51 "
                       "TIFF-HUL-52",
        },
    [TIFF_SPARSE] =
        {
            .id = "tiff.sparse",
            .effect = EFFECT_WARNING,
            .summary = "Some strips or tiles are left out, as GDAL and slide scanners do for blank areas.",
            .advice = "Check that the blank areas are meant to be blank. Not every reader accepts them.",
        },
    [TIFF_EMPTY_EXIF] =
        {
            .id = "tiff.empty-exif",
            .effect = EFFECT_WARNING,
            .summary = "The Exif directory has no entries.",
            .clause = "Exif 2.32, 4.6.8",
            .advice = "The camera settings are lost, or never were there. Compare with another copy.",
        },
    [TIFF_IRREGULAR_DATA] =
        {
            .id = "tiff.irregular-data",
            .effect = EFFECT_WARNING,
            .summary = "A strip or tile decodes, but not without a remark from the decoder.",
            .advice = "Check that the picture shows as it should.",
        },
    [TIFF_OLD_JPEG] =
        {
            .id = "tiff.old-jpeg",
            .effect = EFFECT_WARNING,
            .summary = "The image uses the JPEG scheme of TIFF 6.0, which was withdrawn and which few "
                       "programs read.",
            .clause = "TIFF Technical Note 2",
            .advice = "Keep a copy in another compression beside it.",
            .aliases = "TIFF-HUL-61",
        },
    [TIFF_CAMERA_RAW] =
        {
            .id = "tiff.camera-raw",
            .effect = EFFECT_UNDETERMINED,
            .summary = "The file is a camera's raw format. Its TIFF structure is checked, but its maker's "
                       "rules are not public.",
            .advice = ADVICE_NONE,
        },
    [TIFF_NOT_DECODED] =
        {
            .id = "tiff.not-decoded",
            .effect = EFFECT_INFO,
            .summary = "The image data was not decoded: no decoder at hand supports it, or it would take too "
                       "much memory.",
            .advice = "Check it with a program that reads this compression.",
        },
};

const struct rule_table tiff_rule_table = {tiff_rules, TIFF_RULE_COUNT};
