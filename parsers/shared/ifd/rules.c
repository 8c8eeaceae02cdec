#include "parsers/shared/ifd/rules.h"

const struct rule ifd_rules[IFD_RULE_COUNT] = {
    [IFD_BAD_HEADER] =
        {
            .id = "ifd.bad-header",
            .effect = EFFECT_MALFORMED,
            .loss = LOSS_POSSIBLE,
            .summary = "The TIFF header is cut short, or lacks its byte order or magic number.",
            .clause = "TIFF 6.0, section 2, Image File Header; BigTIFF, File Header",
            .advice = ADVICE_RESTORE,
            .aliases = "TIFF-HUL-20 TIFF-HUL-21 TIFF-HUL-22 TIFF-HUL-23 TIFF-HUL-67",
        },
    [IFD_NO_DIRECTORY] =
        {
            .id = "ifd.no-directory",
            .effect = EFFECT_MALFORMED,
            .loss = LOSS_POSSIBLE,
            .summary = "The header points to no directory.",
            .clause = "TIFF 6.0, section 2, Image File Directory: there must be at least one",
            .advice = "The writer probably never finished the file. Have it delivered again.",
            .aliases = "TIFF-HUL-58",
        },
    [IFD_DIRECTORY_OUTSIDE] =
        {
            .id = "ifd.directory-outside",
            .effect = EFFECT_MALFORMED,
            .loss = LOSS_CERTAIN,
            .summary = "A directory lies past the end of the file, or inside the header.",
            .clause = "TIFF 6.0, section 2, Image File Header and Image File Directory",
            .advice = ADVICE_RESTORE,
            .aliases = "TIFF-HUL-1 TIFF-HUL-57",
        },
    [IFD_VALUE_OUTSIDE] =
        {
            .id = "ifd.value-outside",
            .effect = EFFECT_MALFORMED,
            .loss = LOSS_POSSIBLE,
            .summary = "A field's values lie past the end of the file.",
            .clause = "TIFF 6.0, section 2, IFD Entry",
            .advice = ADVICE_RESTORE,
            .aliases = "TIFF-HUL-5 TIFF-HUL-13 TIFF-HUL-16 TIFF-HUL-18 TIFF-HUL-19",
        },
    [IFD_LOOP] =
        {
            .id = "ifd.loop",
            .effect = EFFECT_MALFORMED,
            .loss = LOSS_POSSIBLE,
            .summary = "Directories point to each other in a circle, or lie on top of each other.",
            .clause = "TIFF 6.0, section 2, Image File Directory: the last one ends in four bytes of 0",
            .advice = ADVICE_RESTORE,
            .aliases = "TIFF-HUL-60",
        },
    [IFD_BLANK_DIRECTORY] =
        {
            .id = "ifd.blank-directory",
            .effect = EFFECT_MALFORMED,
            .loss = LOSS_CERTAIN,
            .summary = "An image directory has no entries, or entries that are zeros or noise.",
            .clause = "TIFF 6.0, section 2, Image File Directory: each must have at least one entry, in "
                      "ascending order",
            .advice = ADVICE_RESTORE,
        },
    [IFD_UNUSABLE_FIELD] =
        {
            .id = "ifd.unusable-field",
            .effect = EFFECT_INVALID,
            .loss = LOSS_POSSIBLE,
            .summary = "A field that decoding needs has no value, a type or value that means nothing for it, "
                       "or two values that differ.",
            .clause = "TIFF 6.0, section 8 and appendix A",
            .advice = ADVICE_REWRITE,
        },
    [IFD_EMPTY_FIELD] =
        {
            .id = "ifd.empty-field",
            .effect = EFFECT_INVALID,
            .loss = LOSS_NONE,
            .summary = "A field of an image that has a fixed number of values has none.",
            .clause = "TIFF 6.0, appendix A; ISO 12639, for its fields",
            .advice = ADVICE_REWRITE,
            .aliases = "TIFF-HUL-6",
        },
    [IFD_UNALIGNED] =
        {
            .id = "ifd.unaligned",
            .effect = EFFECT_WARNING,
            .summary = "A directory or value starts at an odd offset.",
            .clause = "TIFF 6.0, section 2, Image File Header and IFD Entry",
            .advice = "Common readers accept this. Nothing is needed unless your policy asks for strict "
                      "conformance.",
            .aliases = "TIFF-HUL-4 TIFF-HUL-59",
        },
    [IFD_OUT_OF_ORDER] =
        {
            .id = "ifd.out-of-order",
            .effect = EFFECT_WARNING,
            .summary = "The entries of a directory are not in ascending order of their tags.",
            .clause = "TIFF 6.0, section 2, Sort Order",
            .advice = "Common readers accept this. Nothing is needed unless your policy asks for strict "
                      "conformance.",
            .aliases = "TIFF-HUL-2",
        },
    [IFD_REPEATED_TAG] =
        {
            .id = "ifd.repeated-tag",
            .effect = EFFECT_WARNING,
            .summary = "A tag occurs twice in a directory.",
            .clause = "TIFF 6.0, section 2, Sort Order",
            .advice =
                "Readers differ in which of the values they use. Check that the first is the right one.",
        },
    [IFD_UNKNOWN_TYPE] =
        {
            .id = "ifd.unknown-type",
            .effect = EFFECT_WARNING,
            .summary = "A field has a type that no specification defines, so readers skip it.",
            .clause = "TIFF 6.0, section 2, Types",
            .advice = "The field is lost to readers. Check whether it matters.",
            .aliases = "TIFF-HUL-3",
        },
    [IFD_WRONG_TYPE] =
        {
            .id = "ifd.wrong-type",
            .effect = EFFECT_WARNING,
            .summary = "A field has another type than its specification gives.",
            .clause = "TIFF 6.0, appendix A; Exif 2.32, 4.6",
            .advice = "Readers convert or skip the field. Check whether it matters.",
            .aliases = "TIFF-HUL-7 TIFF-HUL-8",
        },
    [IFD_WRONG_COUNT] =
        {
            .id = "ifd.wrong-count",
            .effect = EFFECT_WARNING,
            .summary = "A field has another number of values than its specification gives.",
            .clause = "TIFF 6.0, appendix A; Exif 2.32, 4.6",
            .advice = "Readers may skip the field. Check whether it matters.",
            .aliases = "TIFF-HUL-6",
        },
    [IFD_BAD_VALUE] =
        {
            .id = "ifd.bad-value",
            .effect = EFFECT_WARNING,
            .summary = "A descriptive field has a value that its specification does not define.",
            .clause = "TIFF 6.0, section 8; Exif 2.32, 4.6",
            .advice = "Readers fall back on a default. Check whether it matters.",
            .aliases = "TIFF-HUL-66",
        },
    [IFD_BAD_DATE] =
        {
            .id = "ifd.bad-date",
            .effect = EFFECT_WARNING,
            .summary = "A date is not a real one in the form YYYY:MM:DD HH:MM:SS.",
            .clause = "TIFF 6.0, section 8, DateTime",
            .advice = "The date is recorded as written. Check it before relying on it.",
            .aliases = "TIFF-HUL-53 TIFF-HUL-54 TIFF-HUL-55 TIFF-HUL-56",
        },
    [IFD_UNTERMINATED_TEXT] =
        {
            .id = "ifd.unterminated-text",
            .effect = EFFECT_WARNING,
            .summary = "A text value does not end in NUL.",
            .clause = "TIFF 6.0, section 2, Types",
            .advice = "Common readers accept this. Nothing is needed unless your policy asks for strict "
                      "conformance.",
        },
};

const struct rule_table ifd_rule_table = {ifd_rules, IFD_RULE_COUNT};
