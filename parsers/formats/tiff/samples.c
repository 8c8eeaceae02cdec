#include "parsers/formats/tiff/samples.h"

#include "parsers/formats/tiff/codecs.h"
#include "parsers/formats/tiff/rules.h"

#define FIRST_PRIVATE_CODE 32768
#define PALETTE_BITS_LIMIT 24
#define INK_SET_CMYK 1
#define CMYK_INKS 4
#define THRESHHOLDING_DITHERED 2

enum predictor {
    PREDICTOR_NONE = 1,
    PREDICTOR_HORIZONTAL = 2,
    PREDICTOR_FLOATING_POINT = 3,
    PREDICTOR_FIRST_OF_DNG = 34892,
    PREDICTOR_LAST_OF_DNG = 34895,
};

struct color_space {
    uint16_t code;
    const char *name;
    uint8_t least_samples;
    uint8_t most_samples; /* extra ones apart; 0 for any number */
};

static const struct color_space color_spaces[] = {
    {PHOTOMETRIC_WHITE_IS_ZERO, "WhiteIsZero", 1, 1},
    {PHOTOMETRIC_BLACK_IS_ZERO, "BlackIsZero", 1, 1},
    {PHOTOMETRIC_RGB, "RGB", 3, 3},
    {PHOTOMETRIC_PALETTE, "PaletteColor", 1, 1},
    {PHOTOMETRIC_MASK, "TransparencyMask", 1, 1},
    {PHOTOMETRIC_SEPARATED, "CMYK", 1, 0},
    {PHOTOMETRIC_YCBCR, "YCbCr", 1, 3}, /* section 21 allows luma alone */
    {PHOTOMETRIC_CIELAB, "CIELab", 1, 3},
    {PHOTOMETRIC_ICCLAB, "ICCLab", 1, 3},
    {PHOTOMETRIC_ITULAB, "ITULab", 1, 3},
    {PHOTOMETRIC_CFA, "CFA", 1, 0},
    {PHOTOMETRIC_LOGL, "LogL", 1, 1},
    {PHOTOMETRIC_LOGLUV, "LogLuv", 1, 3},
    {PHOTOMETRIC_LINEAR_RAW, "LinearRaw", 1, 0},
};

static const struct color_space *color_space_of(const struct tiff_image *image)
{
    for (size_t index = 0; index < COUNT_OF(color_spaces); index++) {
        if (color_spaces[index].code == image->photometric) {
            return &color_spaces[index];
        }
    }
    return NULL;
}

const char *tiff_color_space(const struct tiff_image *image)
{
    if (image->photometric == PHOTOMETRIC_SEPARATED &&
        (image->samples < CMYK_INKS || ifd_integer(image->ifd, TAG_INK_SET, INK_SET_CMYK) != INK_SET_CMYK)) {
        return "Separated";
    }
    const struct color_space *space = color_space_of(image);
    return space ? space->name : NULL;
}

static void check_sample_count(const struct tiff_image *image, const struct color_space *space)
{
    const struct ifd *ifd = image->ifd;
    const struct ifd_entry *entry = ifd_find(ifd, TAG_EXTRA_SAMPLES);
    uint64_t extra = entry ? entry->count : 0;
    bool lacks_samples = image->samples < space->least_samples || extra > image->samples;
    uint64_t colors = image->samples - extra;
    if (lacks_samples ||
        (space->most_samples && colors != space->least_samples && colors != space->most_samples)) {
        finding(image->context, &tiff_rules[lacks_samples ? TIFF_BAD_COLOR : TIFF_INCONSISTENT_FIELDS],
                ifd_offset_of(ifd, TAG_SAMPLES_PER_PIXEL),
                "%s has %s samples, %s of them declared as extra, which does not fit %s", IFD_NAME(ifd),
                GROUPED(image->samples), GROUPED(extra), space->name);
    }
}

static void check_palette(const struct tiff_image *image)
{
    const struct ifd *ifd = image->ifd;
    const struct ifd_entry *map = ifd_find(ifd, TAG_COLOR_MAP);
    if (!tiff_require(ifd, TAG_COLOR_MAP) || !map) {
        return;
    }
    uint64_t bits = ifd_integer(ifd, TAG_BITS_PER_SAMPLE, 1);
    uint64_t expected = (uint64_t)3 << min_u64(bits, PALETTE_BITS_LIMIT);
    if (map->count != expected) {
        finding(image->context,
                &tiff_rules[map->count < expected ? TIFF_BAD_COLOR : TIFF_INCONSISTENT_FIELDS], map->offset,
                "ColorMap in %s has %s values, where samples of %s bits need 3 times 2^%s", IFD_NAME(ifd),
                GROUPED(map->count), GROUPED(bits), GROUPED(bits));
    }
}

/* A reader skips a field of the wrong type, and without these two it converts to other colours. */
static void check_ycbcr(const struct tiff_image *image)
{
    static const uint16_t tags[] = {TAG_YCBCR_COEFFICIENTS, TAG_REFERENCE_BLACK_WHITE};
    for (size_t index = 0; index < COUNT_OF(tags); index++) {
        const struct ifd_entry *entry = ifd_find(image->ifd, tags[index]);
        if (entry && entry->type != IFD_RATIONAL) {
            finding(image->context, &tiff_rules[TIFF_BAD_COLOR], entry->offset,
                    "%s is YCbCr, and its conversion to RGB needs %s as RATIONAL, not %s",
                    IFD_NAME(image->ifd), IFD_ENTRY_NAME(entry), ifd_type_name(entry->type));
        }
    }
}

static void expect(const struct tiff_image *image, bool holds, uint16_t tag, const char *otherwise)
{
    if (!holds) {
        finding(image->context, &tiff_rules[TIFF_INCONSISTENT_FIELDS], ifd_offset_of(image->ifd, tag),
                "%s %s", IFD_NAME(image->ifd), otherwise);
    }
}

static void check_descriptive_fields(const struct tiff_image *image)
{
    const struct ifd *ifd = image->ifd;
    bool is_mask = image->photometric == PHOTOMETRIC_MASK;
    bool is_marked_as_mask = ifd_integer(ifd, TAG_NEW_SUBFILE_TYPE, 0) & SUBFILE_MASK;
    expect(image, is_marked_as_mask == is_mask || image->photometric >= FIRST_PRIVATE_CODE,
           TAG_NEW_SUBFILE_TYPE, "is a mask by only one of NewSubfileType and PhotometricInterpretation");
    expect(image, !is_mask || image->pixel_bits == 1 || ifd->parent, TAG_BITS_PER_SAMPLE,
           "is a mask, but has more than one bit a pixel");
    bool is_lab = image->photometric == PHOTOMETRIC_CIELAB || image->photometric == PHOTOMETRIC_ICCLAB;
    expect(image, !is_lab || image->most_bits == 8 || image->most_bits == 16, TAG_BITS_PER_SAMPLE,
           "is L*a*b*, but has neither 8 nor 16 bits a sample");
    expect(image,
           !ifd_has(ifd, TAG_CELL_LENGTH) || ifd_integer(ifd, TAG_THRESHHOLDING, 0) == THRESHHOLDING_DITHERED,
           TAG_CELL_LENGTH, "has CellLength, but Threshholding is not 2");
    expect(image, !ifd_has(ifd, TAG_CLIP_PATH) || ifd_has(ifd, TAG_X_CLIP_PATH_UNITS), TAG_CLIP_PATH,
           "has ClipPath, but no XClipPathUnits");
    uint64_t full_dot = ifd_integer_at(ifd, ifd_find(ifd, TAG_DOT_RANGE), 1, 0);
    expect(image, full_dot >> min_u64(image->most_bits, 63) == 0, TAG_DOT_RANGE,
           "has a DotRange beyond the range of its samples");
}

void tiff_check_color(const struct tiff_image *image)
{
    const struct ifd *ifd = image->ifd;
    if (!tiff_require(ifd, TAG_PHOTOMETRIC_INTERPRETATION) || ifd->is_damaged) {
        return;
    }
    const struct color_space *space = color_space_of(image);
    if (space) {
        check_sample_count(image, space);
    } else if (image->photometric < FIRST_PRIVATE_CODE) {
        finding(image->context, &tiff_rules[TIFF_BAD_COLOR],
                ifd_offset_of(ifd, TAG_PHOTOMETRIC_INTERPRETATION),
                "PhotometricInterpretation in %s is %s, which is not defined", IFD_NAME(ifd),
                GROUPED(image->photometric));
    }
    if (image->photometric == PHOTOMETRIC_PALETTE) {
        check_palette(image);
    } else if (image->photometric == PHOTOMETRIC_YCBCR) {
        check_ycbcr(image);
    }
    check_descriptive_fields(image);
}

static void check_predictor(const struct tiff_image *image)
{
    const struct ifd *ifd = image->ifd;
    uint64_t predictor = ifd_integer(ifd, TAG_PREDICTOR, PREDICTOR_NONE);
    bool is_float = ifd_integer(ifd, TAG_SAMPLE_FORMAT, 0) == SAMPLE_FORMAT_FLOAT;
    if (predictor != PREDICTOR_NONE && predictor != PREDICTOR_HORIZONTAL &&
        !(predictor == PREDICTOR_FLOATING_POINT && is_float) &&
        !(predictor >= PREDICTOR_FIRST_OF_DNG && predictor <= PREDICTOR_LAST_OF_DNG)) {
        finding(image->context, &tiff_rules[TIFF_BAD_CODING], ifd_offset_of(ifd, TAG_PREDICTOR),
                "Predictor in %s is %s, which is not defined for its samples", IFD_NAME(ifd),
                GROUPED(predictor));
    }
}

void tiff_check_coding(const struct tiff_image *image)
{
    const struct ifd *ifd = image->ifd;
    const struct tiff_codec *codec = tiff_codec(image->compression);
    uint64_t offset = ifd_offset_of(ifd, TAG_COMPRESSION);
    if (!codec->name && image->compression < FIRST_PRIVATE_CODE) {
        finding(image->context, &tiff_rules[TIFF_BAD_CODING], offset,
                "Compression in %s is %s, which is neither defined nor private", IFD_NAME(ifd),
                GROUPED(image->compression));
    }
    if (codec->traits & CODEC_BILEVEL && image->most_bits > 1) {
        finding(image->context, &tiff_rules[TIFF_BAD_CODING], offset,
                "%s has %s bits a sample, but %s codes only one", IFD_NAME(ifd), GROUPED(image->most_bits),
                codec->name);
    }
    if (codec->traits & CODEC_PREDICTS) {
        check_predictor(image);
    }
    if (image->compression == COMPRESSION_OLD_JPEG) {
        finding(image->context, &tiff_rules[TIFF_OLD_JPEG], offset, "%s has Compression 6", IFD_NAME(ifd));
        expect(image, ifd_has(ifd, TAG_JPEG_PROC), TAG_COMPRESSION, "has old-style JPEG, but no JPEGProc");
    }
}
