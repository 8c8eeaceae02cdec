#include "parsers/formats/tiff/profiles.h"

#include "parsers/formats/tiff/conditions.h"

#include <math.h>

#define CENTIMETERS_IN_AN_INCH 2.54

/* RFC 3949, 2.2.2, lets the metric and the inch-based resolutions of fax stand for each other. */
#define FAX_TOLERANCE 0.025

/* The tables below give enumerated values as the specifications do, in numbers. */
#define COLOR TAG_PHOTOMETRIC_INTERPRETATION
#define CODING TAG_COMPRESSION
#define BITS TAG_BITS_PER_SAMPLE
#define SAMPLES TAG_SAMPLES_PER_PIXEL
#define ONE_BIT MAY_BE(BITS, 1), MAY_BE(SAMPLES, 1)
#define ONE_BYTE IS(BITS, 8), MAY_BE(SAMPLES, 1)
#define FOUR_INKS IS(BITS, 8), IS(SAMPLES, 4), MAY_BE(TAG_PLANAR_CONFIGURATION, 1)
#define IN_STRIPS_WITH_RESOLUTION HAS(TAG_STRIP_OFFSETS), HAS(TAG_X_RESOLUTION), HAS(TAG_Y_RESOLUTION)

struct profile {
    const char *name;
    const struct condition *own;
    const struct condition *family;
    bool (*also)(const struct tiff_image *image);
};

/* TIFF 6.0, sections 3 to 7. */
static const struct condition baseline[] = {
    IN_STRIPS_WITH_RESOLUTION, MAY_BE(TAG_RESOLUTION_UNIT, 1, 2, 3), MAY_BE(TAG_SAMPLE_FORMAT, 1), {0}};

/* RFC 3949, 2.2, but for NewSubfileType, which libtiff's fax tools leave out. */
static const struct condition fax[] = {HAS(TAG_PAGE_NUMBER),

                                       IN_STRIPS_WITH_RESOLUTION,
                                       MAY_BE(TAG_RESOLUTION_UNIT, 2, 3),
                                       {0}};

/* ISO 12639: full conformance, and what its levels P1 and P2 add. */
static const struct condition prepress[] = {IN_STRIPS_WITH_RESOLUTION, {0}};
static const struct condition narrow_prepress[] = {
    IN_STRIPS_WITH_RESOLUTION,
    MAY_BE(TAG_ORIENTATION, 1),
    MAY_BE(TAG_RESOLUTION_UNIT, 2, 3),
    MAY_BE(TAG_NEW_SUBFILE_TYPE, 0, SUBFILE_IT_FINAL_PAGE),
    MAY_BE(TAG_INK_SET, 1),
    MAY_BE(TAG_NUMBER_OF_INKS, 4),
    MAY_BE(TAG_DOT_RANGE, 0, 255),
    LACKS(TAG_DOCUMENT_NAME),
    LACKS(TAG_MODEL),
    LACKS(TAG_PAGE_NAME),
    LACKS(TAG_HOST_COMPUTER),
    LACKS(TAG_SITE),
    LACKS(TAG_COLOR_SEQUENCE),
    LACKS(TAG_IT8_HEADER),
    {0},
};

/* The page widths that go with each resolution (RFC 3949, 4.2.1 and 6.2.1). */
static const struct fax_page {
    uint16_t across;
    uint16_t down;
    uint16_t widths[3];
} fax_pages[] = {
    {100, 100, {864, 1024, 1216}},  {200, 100, {1728, 2048, 2432}}, {200, 200, {1728, 2048, 2432}},
    {200, 400, {1728, 2048, 2432}}, {300, 300, {2592, 3072, 3648}}, {400, 400, {3456, 4096, 4864}},
};

static bool resolution_is_near(const struct ifd *ifd, uint16_t tag, unsigned per_inch)
{
    bool is_metric = ifd_integer(ifd, TAG_RESOLUTION_UNIT, 0) == RESOLUTION_UNIT_CENTIMETER;
    return fabs(ifd_real(ifd, tag) * (is_metric ? CENTIMETERS_IN_AN_INCH : 1) / per_inch - 1) < FAX_TOLERANCE;
}

static const struct fax_page *fax_page_of(const struct tiff_image *image)
{
    for (const struct fax_page *page = fax_pages; page < fax_pages + COUNT_OF(fax_pages); page++) {
        bool has_width = image->width == page->widths[0] || image->width == page->widths[1] ||
                         image->width == page->widths[2];
        if (has_width && resolution_is_near(image->ifd, TAG_X_RESOLUTION, page->across) &&
            resolution_is_near(image->ifd, TAG_Y_RESOLUTION, page->down)) {
            return page;
        }
    }
    return NULL;
}

static bool is_bilevel_fax_page(const struct tiff_image *image)
{
    const struct fax_page *page = fax_page_of(image);
    return page && page != &fax_pages[0];
}

static bool is_color_fax_page(const struct tiff_image *image)
{
    const struct fax_page *page = fax_page_of(image);
    return page && page->across == page->down;
}

/* RFC 3949, 3.2 and 3.5. */
static bool is_minimal_fax_page(const struct tiff_image *image)
{
    const struct fax_page *page = fax_page_of(image);
    return page && page->down <= page->across && image->ifd->file->reader.little_endian &&
           image->segment_count == 1 && image->offsets &&
           ifd_integer_at(image->ifd, image->offsets, 0, 0) > image->ifd->position;
}

static const struct profile profiles[] = {
    {"Baseline bilevel (Class B)", CONDITIONS(IS(COLOR, 0, 1), ONE_BIT, MAY_BE(CODING, 1, 2, 32773)),
     baseline, NULL},
    {"Baseline grayscale (Class G)", CONDITIONS(IS(COLOR, 0, 1), IS(BITS, 4, 8), MAY_BE(CODING, 1, 32773)),
     baseline, NULL},
    {"Baseline palette-color (Class P)", CONDITIONS(IS(COLOR, 3), IS(BITS, 4, 8), MAY_BE(CODING, 1, 32773)),
     baseline, NULL},
    {"Baseline RGB (Class R)",
     CONDITIONS(IS(COLOR, 2), IS(BITS, 8), MAY_BE(CODING, 1, 32773), MAY_BE(TAG_PLANAR_CONFIGURATION, 1)),
     baseline, NULL},
    {"Extension YCbCr (Class Y)",
     CONDITIONS(IS(COLOR, 6), IS(BITS, 8), IS(SAMPLES, 3), MAY_BE(CODING, 1, 5, 6),
                HAS(TAG_REFERENCE_BLACK_WHITE)),
     baseline, NULL},

    {"TIFF-FX (Profile S)",
     CONDITIONS(IS(CODING, 3), IS(COLOR, 0), ONE_BIT, IS(TAG_IMAGE_WIDTH, 1728), IS(TAG_FILL_ORDER, 2),
                IS(TAG_T4_OPTIONS, 0, 4), MAY_BE(TAG_RESOLUTION_UNIT, 2)),
     fax, is_minimal_fax_page},
    {"TIFF-FX (Profile F)",
     CONDITIONS(IS(CODING, 3, 4), IS(COLOR, 0, 1), ONE_BIT, MAY_BE(TAG_T4_OPTIONS, 0, 1, 4, 5),
                MAY_BE(TAG_T6_OPTIONS, 0)),
     fax, is_bilevel_fax_page},
    {"TIFF-FX (Profile J)", CONDITIONS(IS(CODING, 9), IS(COLOR, 0, 1), ONE_BIT), fax, is_bilevel_fax_page},
    {"TIFF-FX (Profile C)", CONDITIONS(IS(CODING, 7), IS(COLOR, 10), IS(BITS, 8, 12), MAY_BE(SAMPLES, 1, 3)),
     fax, is_color_fax_page},
    {"TIFF-FX (Profile L)", CONDITIONS(IS(CODING, 10), IS(COLOR, 2, 5, 10), MAY_BE(SAMPLES, 1, 3, 4)), fax,
     is_color_fax_page},
    {"TIFF-FX (Profile M)",
     CONDITIONS(HAS(TAG_IMAGE_LAYER), IS(TAG_NEW_SUBFILE_TYPE, 16, 18), IS(CODING, 3, 4, 7, 9, 10),
                IS(COLOR, 0, 1, 2, 5, 10)),
     fax, is_bilevel_fax_page},

    {"TIFF/IT-CT", CONDITIONS(IS(COLOR, 5), MAY_BE(CODING, 1, 32895), IS(BITS, 8, 16)), prepress, NULL},
    {"TIFF/IT-CT/P1", CONDITIONS(IS(COLOR, 5), MAY_BE(CODING, 1), FOUR_INKS), narrow_prepress, NULL},
    {"TIFF/IT-CT/P2", CONDITIONS(IS(COLOR, 5), MAY_BE(CODING, 1, 7, 8), FOUR_INKS), narrow_prepress, NULL},
    {"TIFF/IT-LW", CONDITIONS(IS(CODING, 32896), IS(COLOR, 5), ONE_BYTE, HAS(TAG_COLOR_TABLE)), prepress,
     NULL},
    {"TIFF/IT-LW/P1",
     CONDITIONS(IS(CODING, 32896), IS(COLOR, 5), ONE_BYTE, HAS(TAG_COLOR_TABLE),
                MAY_BE(TAG_BITS_PER_RUN_LENGTH, 8), MAY_BE(TAG_BITS_PER_EXTENDED_RUN_LENGTH, 16)),
     narrow_prepress, NULL},
    {"TIFF/IT-HC", CONDITIONS(IS(CODING, 32897), IS(COLOR, 5), MAY_BE(TAG_PLANAR_CONFIGURATION, 1)), prepress,
     NULL},
    {"TIFF/IT-HC/P1", CONDITIONS(IS(CODING, 32897), IS(COLOR, 5), FOUR_INKS), narrow_prepress, NULL},
    {"TIFF/IT-MP", CONDITIONS(IS(COLOR, 0, 1), MAY_BE(CODING, 1, 32895), IS(BITS, 8, 16), MAY_BE(SAMPLES, 1)),
     prepress, NULL},
    {"TIFF/IT-MP/P1", CONDITIONS(IS(COLOR, 0), MAY_BE(CODING, 1), ONE_BYTE), narrow_prepress, NULL},
    {"TIFF/IT-MP/P2", CONDITIONS(IS(COLOR, 0), MAY_BE(CODING, 1, 7, 8), ONE_BYTE), narrow_prepress, NULL},
    {"TIFF/IT-BP", CONDITIONS(IS(COLOR, 0, 1), MAY_BE(CODING, 1), ONE_BIT), prepress, NULL},
    {"TIFF/IT-BP/P1", CONDITIONS(IS(COLOR, 0), MAY_BE(CODING, 1), ONE_BIT), narrow_prepress, NULL},
    {"TIFF/IT-BP/P2", CONDITIONS(IS(COLOR, 0), MAY_BE(CODING, 1, 4, 8), ONE_BIT), narrow_prepress, NULL},
    {"TIFF/IT-BL", CONDITIONS(IS(CODING, 32898), IS(COLOR, 0, 1), ONE_BIT), prepress, NULL},
    {"TIFF/IT-BL/P1", CONDITIONS(IS(CODING, 32898), IS(COLOR, 0), ONE_BIT), narrow_prepress, NULL},
    {"TIFF/IT-SD",
     CONDITIONS(IS(COLOR, 5), MAY_BE(BITS, 1), MAY_BE(SAMPLES, 1, 4), MAY_BE(CODING, 1, 4, 8),
                IS(TAG_PLANAR_CONFIGURATION, 2)),
     prepress, NULL},
    {"TIFF/IT-FP",
     CONDITIONS(IS(TAG_NEW_SUBFILE_TYPE, SUBFILE_IT_FINAL_PAGE, SUBFILE_IT_FINAL_PAGE | SUBFILE_REDUCED),
                HAS(TAG_IMAGE_DESCRIPTION)),
     prepress, NULL},
};

_Static_assert(COUNT_OF(profiles) <= 64, "a set of profiles is one word");

uint64_t tiff_match_profiles(const struct tiff_image *image, uint64_t candidates)
{
    uint64_t matches = 0;
    for (size_t index = 0; index < COUNT_OF(profiles) && !image->ifd->file->is_big; index++) {
        const struct profile *profile = &profiles[index];
        if (candidates >> index & 1 && tiff_conditions_hold(image->ifd, profile->own) &&
            tiff_conditions_hold(image->ifd, profile->family) && (!profile->also || profile->also(image))) {
            matches |= (uint64_t)1 << index;
        }
    }
    return matches;
}

void tiff_name_profiles(struct context *context, uint64_t matches)
{
    for (size_t index = 0; index < COUNT_OF(profiles); index++) {
        if (matches >> index & 1) {
            identity_profile(context, profiles[index].name);
        }
    }
}

bool tiff_is_electronic_photography(const struct ifd *first)
{
    static const struct condition conditions[] = {
        HAS(TAG_TIFF_EP_STANDARD_ID),
        IS(TAG_NEW_SUBFILE_TYPE, 0, 1),
        HAS(TAG_MAKE),
        HAS(TAG_MODEL),
        HAS(TAG_SOFTWARE),
        HAS(TAG_DATE_TIME),
        HAS(TAG_DATE_TIME_ORIGINAL),
        HAS(TAG_COPYRIGHT),
        HAS(TAG_X_RESOLUTION),
        HAS(TAG_Y_RESOLUTION),
        IS(TAG_RESOLUTION_UNIT, 1, 2, 3),
        IS(TAG_PLANAR_CONFIGURATION, 1, 2),
        MAY_BE(TAG_ORIENTATION, 1, 3, 6, 8, 9),
        {0},
    };
    return tiff_conditions_hold(first, conditions);
}
