#include "parsers/formats/jpeg/rules.h"

const struct rule jpeg_rules[JPEG_RULE_COUNT] = {
    [JPEG_MISSING_START_MARKER] =
        {
            .id = "jpeg.missing-start-marker",
            .effect = EFFECT_MALFORMED,
            .loss = LOSS_POSSIBLE,
            .summary = "The data does not start with the start-of-image marker.",
            .clause = "ITU-T T.81, B.2.1",
            .advice = ADVICE_RESTORE,
            .aliases = "JPEG-HUL-4",
        },
    [JPEG_MISSING_END_MARKER] =
        {
            .id = "jpeg.missing-end-marker",
            .effect = EFFECT_MALFORMED,
            .loss = LOSS_CERTAIN,
            .summary = "The data ends before the end-of-image marker: it has been cut short.",
            .clause = "ITU-T T.81, B.2.1",
            .advice = ADVICE_RESTORE,
            .aliases = "JPEG-HUL-2",
        },
    [JPEG_EXPECTED_MARKER] =
        {
            .id = "jpeg.expected-marker",
            .effect = EFFECT_MALFORMED,
            .loss = LOSS_POSSIBLE,
            .summary = "Other bytes stand where a marker must.",
            .clause = "ITU-T T.81, B.1.1.2 and B.2.1",
            .advice = ADVICE_RESTORE,
            .aliases = "JPEG-HUL-7",
        },
    [JPEG_UNEXPECTED_MARKER] =
        {
            .id = "jpeg.unexpected-marker",
            .effect = EFFECT_MALFORMED,
            .loss = LOSS_POSSIBLE,
            .summary = "A marker is reserved, or stands where the syntax does not allow it.",
            .clause = "ITU-T T.81, table B.1, B.2.1 and B.3.1",
            .advice = ADVICE_RESTORE,
            .aliases = "JPEG-HUL-6",
        },
    [JPEG_BAD_SEGMENT_LENGTH] =
        {
            .id = "jpeg.bad-segment-length",
            .effect = EFFECT_MALFORMED,
            .loss = LOSS_POSSIBLE,
            .summary = "A segment's length does not agree with its content.",
            .clause = "ITU-T T.81, B.1.1.4",
            .advice = ADVICE_RESTORE,
        },
    [JPEG_BAD_FRAME_HEADER] =
        {
            .id = "jpeg.bad-frame-header",
            .effect = EFFECT_INVALID,
            .loss = LOSS_POSSIBLE,
            .summary = "A frame header holds a value that its coding process does not allow.",
            .clause = "ITU-T T.81, B.2.2; T.87, C.2.2",
            .advice = ADVICE_RESTORE,
        },
    [JPEG_BAD_SCAN_HEADER] =
        {
            .id = "jpeg.bad-scan-header",
            .effect = EFFECT_INVALID,
            .loss = LOSS_POSSIBLE,
            .summary = "A scan header holds a value that its frame does not allow.",
            .clause = "ITU-T T.81, B.2.3; T.87, C.2.3",
            .advice = ADVICE_RESTORE,
        },
    [JPEG_BAD_TABLE] =
        {
            .id = "jpeg.bad-table",
            .effect = EFFECT_INVALID,
            .loss = LOSS_POSSIBLE,
            .summary = "A quantization, Huffman, conditioning or JPEG-LS table cannot be used.",
            .clause = "ITU-T T.81, B.2.4 and annex C; T.87, C.2.4",
            .advice = ADVICE_RESTORE,
        },
    [JPEG_MISSING_TABLE] =
        {
            .id = "jpeg.missing-table",
            .effect = EFFECT_INVALID,
            .loss = LOSS_POSSIBLE,
            .summary = "A scan needs a table that has not been defined.",
            .clause = "ITU-T T.81, B.2.2, B.2.3 and B.4",
            .advice = "The picture cannot be decoded alone. Restore the file, or find the tables that went "
                      "with it.",
        },
    [JPEG_MISSING_SCAN] =
        {
            .id = "jpeg.missing-scan",
            .effect = EFFECT_MALFORMED,
            .loss = LOSS_CERTAIN,
            .summary = "The picture, or one of its components, has no coded data.",
            .clause = "ITU-T T.81, B.2.1 and 4.8",
            .advice = ADVICE_RESTORE,
        },
    [JPEG_MISSING_HEIGHT] =
        {
            .id = "jpeg.missing-height",
            .effect = EFFECT_MALFORMED,
            .loss = LOSS_POSSIBLE,
            .summary = "The height is left open, and no DNL segment gives it after the first scan.",
            .clause = "ITU-T T.81, B.2.2 and B.2.5",
            .advice = ADVICE_RESTORE,
        },
    [JPEG_BAD_PROGRESSION] =
        {
            .id = "jpeg.bad-progression",
            .effect = EFFECT_INVALID,
            .loss = LOSS_POSSIBLE,
            .summary = "The scans code some part of the picture twice, or out of order.",
            .clause = "ITU-T T.81, 4.8 and G.1.1.1",
            .advice = ADVICE_RESTORE,
        },
    [JPEG_INCOMPLETE_PROGRESSION] =
        {
            .id = "jpeg.incomplete-progression",
            .effect = EFFECT_WARNING,
            .summary = "A progressive picture ends before all of its detail has been sent.",
            .clause = "ITU-T T.81, G.1.1.1",
            .advice = "This is legal but rare: the last scans may have been lost. Compare the file with "
                      "another copy.",
        },
    [JPEG_BAD_HIERARCHY] =
        {
            .id = "jpeg.bad-hierarchy",
            .effect = EFFECT_INVALID,
            .loss = LOSS_POSSIBLE,
            .summary = "The frames of a hierarchical picture do not fit together.",
            .clause = "ITU-T T.81, B.3 and annex J",
            .advice = ADVICE_RESTORE,
        },
    [JPEG_RESTART_SEQUENCE] =
        {
            .id = "jpeg.restart-sequence",
            .effect = EFFECT_MALFORMED,
            .loss = LOSS_CERTAIN,
            .summary = "Restart markers are out of sequence: coded data has been lost or moved.",
            .clause = "ITU-T T.81, B.2.1 and E.1.4",
            .advice = ADVICE_RESTORE,
        },
    [JPEG_RESTART_COUNT] =
        {
            .id = "jpeg.restart-count",
            .effect = EFFECT_MALFORMED,
            .loss = LOSS_POSSIBLE,
            .summary = "A scan has more or fewer restart markers than its size and interval call for.",
            .clause = "ITU-T T.81, B.2.1 and B.2.4.4",
            .advice = ADVICE_RESTORE,
        },
    [JPEG_SCAN_TOO_SHORT] =
        {
            .id = "jpeg.scan-too-short",
            .effect = EFFECT_MALFORMED,
            .loss = LOSS_CERTAIN,
            .summary = "A scan has too few bytes to code a picture of the declared size.",
            .clause = "ITU-T T.81, E.2.3, F.1.2 and H.1.2",
            .advice = ADVICE_RESTORE,
        },
    [JPEG_ZEROED_DATA] =
        {
            .id = "jpeg.zeroed-data",
            .effect = EFFECT_WARNING,
            .summary = "Coded data holds a whole sector of zeros, which its code tables make implausible.",
            .advice =
                "This is how a lost disk block looks. Check the file with --deep, and look at the picture.",
        },
    [JPEG_CORRUPT_DATA] =
        {
            .id = "jpeg.corrupt-data",
            .effect = EFFECT_MALFORMED,
            .loss = LOSS_CERTAIN,
            .summary = "The coded data does not decode to the picture that the headers declare.",
            .clause = "ITU-T T.81, E.2, F.2 and G.2",
            .advice = ADVICE_RESTORE,
        },
    [JPEG_PADDED_DATA] =
        {
            .id = "jpeg.padded-data",
            .effect = EFFECT_WARNING,
            .summary = "Coded data is padded with bytes or a marker that code nothing.",
            .clause = "ITU-T T.81, B.1.1.2, B.1.1.5 and B.2.1",
            .advice = "Some encoders pad like this, but a changed bit can leave the same trace. Look at the "
                      "picture.",
        },
    [JPEG_EXCEEDS_PROCESS] =
        {
            .id = "jpeg.exceeds-process",
            .effect = EFFECT_WARNING,
            .summary = "A table or a scan parameter is outside what the declared coding process allows.",
            .clause = "ITU-T T.81, tables B.3 and B.4",
            .advice = "Common decoders accept this. Tell the producer, if the file is newly made.",
        },
    [JPEG_DEFAULT_HUFFMAN_TABLES] =
        {
            .id = "jpeg.default-huffman-tables",
            .effect = EFFECT_WARNING,
            .summary = "A Motion JPEG frame relies on Huffman tables that it does not hold.",
            .clause = "ITU-T T.81, B.4 and K.3",
            .advice = "Some decoders refuse it. jpegtran adds the tables without loss.",
        },
    [JPEG_NOT_DECODED] =
        {
            .id = "jpeg.not-decoded",
            .effect = EFFECT_INFO,
            .summary = "The coding process is legal, but --deep has no decoder for it.",
            .advice = "Only the structure was checked. Keep a checksum of the file.",
        },
    [JPEG_FOREIGN_CODING] =
        {
            .id = "jpeg.foreign-coding",
            .effect = EFFECT_UNDETERMINED,
            .summary = "A SPIFF file holds a bi-level picture that is not coded as JPEG.",
            .advice = "Only the header and the directory were checked.",
        },
    [JPEG_TILE_WITHOUT_TILING] =
        {
            .id = "jpeg.tile-without-tiling",
            .effect = EFFECT_INVALID,
            .loss = LOSS_NONE,
            .summary = "A tile is defined before the tiled image that holds it.",
            .clause = "ITU-T T.84, annex B",
            .advice = ADVICE_REWRITE,
            .aliases = "JPEG-HUL-1",
        },
    [JPEG_BAD_TILING_TYPE] =
        {
            .id = "jpeg.bad-tiling-type",
            .effect = EFFECT_INVALID,
            .loss = LOSS_NONE,
            .summary = "The tiling is not simple, pyramidal or composite.",
            .clause = "ITU-T T.84, annex B",
            .advice = ADVICE_REWRITE,
            .aliases = "JPEG-HUL-10",
        },
    [JPEG_NO_FILE_HEADER] =
        {
            .id = "jpeg.no-file-header",
            .effect = EFFECT_WARNING,
            .summary =
                "The file is a bare JPEG stream: it does not start with a JFIF, Exif or SPIFF segment.",
            .clause = "ITU-T T.871, 10.1; T.84, annex F",
            .advice = "Decoders accept this, and guess the colour space.",
            .aliases = "JPEG-HUL-9",
        },
    [JPEG_MISPLACED_FILE_HEADER] =
        {
            .id = "jpeg.misplaced-file-header",
            .effect = EFFECT_WARNING,
            .summary = "A JFIF or SPIFF header is not the first segment.",
            .clause = "ITU-T T.871, 10.1; T.84, annex F",
            .advice = "Common decoders accept this. Tell the producer, if the file is newly made.",
            .aliases = "JPEG-HUL-5 JPEG-HUL-8",
        },
    [JPEG_BAD_FILE_HEADER] =
        {
            .id = "jpeg.bad-file-header",
            .effect = EFFECT_WARNING,
            .summary = "A JFIF, SPIFF or Adobe segment is short, holds an undefined value, or disagrees with "
                       "the frame.",
            .clause = "ITU-T T.871, 10; T.84, annex F; T.872, 6.5.3",
            .advice = "The picture is intact, but its colours or size on paper may be taken wrongly.",
            .aliases = "JPEG-HUL-12",
        },
    [JPEG_UNKNOWN_COLOR_SPACE] =
        {
            .id = "jpeg.unknown-color-space",
            .effect = EFFECT_INFO,
            .summary = "No convention says what the components of this picture mean.",
            .advice = ADVICE_NONE,
            .aliases = "JPEG-HUL-13",
        },
    [JPEG_BAD_PROFILE_SEGMENTS] =
        {
            .id = "jpeg.bad-profile-segments",
            .effect = EFFECT_WARNING,
            .summary = "The segments of the colour profile are missing, repeated, or do not fit the picture.",
            .clause = "ICC.1:2022, B.4",
            .advice =
                "The picture is intact, but its colours may show wrongly. Compare it with another copy.",
        },
    [JPEG_BAD_THUMBNAIL] =
        {
            .id = "jpeg.bad-thumbnail",
            .effect = EFFECT_WARNING,
            .summary = "An embedded thumbnail is faulty.",
            .advice = "The picture is intact. Compare the file with another copy if its metadata matters.",
        },
    [JPEG_BAD_PICTURE_INDEX] =
        {
            .id = "jpeg.bad-picture-index",
            .effect = EFFECT_WARNING,
            .summary = "The Multi-Picture index is broken, or lists a picture that is not there.",
            .clause = "CIPA DC-007, 5.2",
            .advice = "Editors often drop the further pictures and keep the index. Compare the file with its "
                      "original.",
        },
    [JPEG_APPENDED_DATA_MISSING] =
        {
            .id = "jpeg.appended-data-missing",
            .effect = EFFECT_WARNING,
            .summary =
                "The file declares a video, a map or an index after the picture, and none of it is there.",
            .advice = "Editors drop such data and keep the declaration. If you need it, look for the "
                      "original file.",
        },
    [JPEG_BAD_FURTHER_PICTURE] =
        {
            .id = "jpeg.bad-further-picture",
            .effect = EFFECT_INVALID,
            .loss = LOSS_CERTAIN,
            .summary = "A further picture of a Multi-Picture file is cut short or damaged.",
            .clause = "CIPA DC-007, 5.1; ITU-T T.81, annex B",
            .advice = ADVICE_RESTORE,
        },
    [JPEG_BAD_APPENDED_DATA] =
        {
            .id = "jpeg.bad-appended-data",
            .effect = EFFECT_INVALID,
            .loss = LOSS_CERTAIN,
            .summary = "A motion photo's video, or other data that a phone put after the picture, is cut "
                       "short or damaged.",
            .clause = "Android's Motion Photo format 1.0, container element; ISO/IEC 14496-12",
            .advice = "The picture itself may be whole. Restore the file from another copy.",
        },
    [JPEG_EARLY_END_MARKER] =
        {
            .id = "jpeg.early-end-marker",
            .effect = EFFECT_WARNING,
            .summary = "What follows the end marker looks like more coded data of the same picture.",
            .advice = "The marker may be damage. Check the file with --deep, and look at the picture.",
        },
    [JPEG_TRAILING_DATA] =
        {
            .id = "jpeg.trailing-data",
            .effect = EFFECT_INFO,
            .summary = "Data follows the end of the picture.",
            .advice = "Cameras and phones put previews, depth maps and video there. Keep it with the file.",
        },
};

const struct rule_table jpeg_rule_table = {jpeg_rules, JPEG_RULE_COUNT};
