#include "parsers/formats/tiff/image.h"

#include "parsers/formats/tiff/rules.h"
#include "parsers/shared/ifd/rules.h"

#define TILE_MULTIPLE 16
#define DEFAULT_SUBSAMPLING 2
#define CHROMA_SAMPLES 2
#define YCBCR_SAMPLES 3

static uint64_t divide_up(uint64_t number, uint64_t divisor)
{
    return number / divisor + (number % divisor != 0);
}

static uint64_t multiply(uint64_t left, uint64_t right)
{
    uint64_t product = 0;
    return __builtin_mul_overflow(left, right, &product) ? UINT64_MAX : product;
}

static void read_bits(struct tiff_image *image)
{
    const struct ifd_entry *entry = ifd_find_integers(image->ifd, TAG_BITS_PER_SAMPLE);
    uint64_t listed = entry ? min_u64(entry->count, image->samples) : 0;
    uint64_t first = min_u64(ifd_integer_at(image->ifd, entry, 0, 1), UINT16_MAX);
    image->least_bits = first;
    image->most_bits = first;
    image->pixel_bits = first * (image->samples - listed);
    ifd_spend(image->ifd->file, listed * sizeof(uint64_t));
    for (uint64_t index = 0; index < listed; index++) {
        uint64_t bits = min_u64(ifd_integer_at(image->ifd, entry, index, first), UINT16_MAX);
        image->least_bits = min_u64(image->least_bits, bits);
        image->most_bits = max_u64(image->most_bits, bits);
        image->pixel_bits += bits;
    }
}

static void read_segments(struct tiff_image *image)
{
    const struct ifd *ifd = image->ifd;
    bool lists_tiles = ifd_has(ifd, TAG_TILE_OFFSETS);
    image->is_tiled =
        lists_tiles || ifd_integer(ifd, TAG_TILE_WIDTH, 0) || ifd_integer(ifd, TAG_TILE_LENGTH, 0);
    image->offsets = ifd_find_integers(ifd, lists_tiles ? TAG_TILE_OFFSETS : TAG_STRIP_OFFSETS);
    image->sizes = ifd_find_integers(ifd, lists_tiles ? TAG_TILE_BYTE_COUNTS : TAG_STRIP_BYTE_COUNTS);
    if (image->is_tiled) {
        image->segment_width = ifd_integer(ifd, TAG_TILE_WIDTH, 0);
        image->segment_height = ifd_integer(ifd, TAG_TILE_LENGTH, 0);
    } else {
        image->segment_width = image->width;
        image->segment_height = min_u64(ifd_integer(ifd, TAG_ROWS_PER_STRIP, UINT32_MAX), image->height);
    }
}

struct tiff_image tiff_read_image(const struct ifd *ifd)
{
    struct tiff_image image = {
        .ifd = ifd,
        .context = ifd->file->context,
        .width = ifd_integer(ifd, TAG_IMAGE_WIDTH, 0),
        .height = ifd_integer(ifd, TAG_IMAGE_LENGTH, 0),
        .samples = min_u64(ifd_integer(ifd, TAG_SAMPLES_PER_PIXEL, 1), UINT16_MAX),
        .compression = ifd_integer(ifd, TAG_COMPRESSION, COMPRESSION_NONE),
        .photometric = ifd_integer(ifd, TAG_PHOTOMETRIC_INTERPRETATION, TIFF_NO_PHOTOMETRIC),
        .planar_configuration = ifd_integer(ifd, TAG_PLANAR_CONFIGURATION, PLANAR_CHUNKY),
        .chroma_across = 1,
        .chroma_down = 1,
    };
    image.planes = image.planar_configuration == PLANAR_SEPARATE ? image.samples : 1;
    if (image.photometric == PHOTOMETRIC_YCBCR && image.samples == YCBCR_SAMPLES) {
        const struct ifd_entry *subsampling = ifd_find(ifd, TAG_YCBCR_SUB_SAMPLING);
        image.chroma_across = ifd_integer_at(ifd, subsampling, 0, DEFAULT_SUBSAMPLING);
        image.chroma_down = ifd_integer_at(ifd, subsampling, 1, DEFAULT_SUBSAMPLING);
    }
    read_bits(&image);
    read_segments(&image);
    return image;
}

uint64_t tiff_decoded_size(const struct tiff_image *image, uint64_t plane, uint64_t rows)
{
    uint64_t across = image->segment_width;
    uint64_t bits = image->planes > 1 ? image->least_bits : image->pixel_bits;
    uint64_t sharing = image->chroma_across * image->chroma_down;
    if (sharing > 1 && (image->planes == 1 || plane > 0)) {
        /* TIFF 6.0, section 21: a data unit is the luma samples that share one Cb and one Cr. */
        across = divide_up(across, image->chroma_across);
        rows = divide_up(rows, image->chroma_down);
        bits = image->planes == 1 ? (sharing + CHROMA_SAMPLES) * image->least_bits : bits;
    }
    return multiply(divide_up(across * bits, 8), rows);
}

bool tiff_require(const struct ifd *ifd, uint16_t tag)
{
    if (!ifd_has(ifd, tag)) {
        finding(ifd->file->context, &tiff_rules[TIFF_MISSING_FIELD], ifd->offset, "%s has no %s (%u)",
                IFD_NAME(ifd), ifd_field(IFD_IMAGE, tag)->name, tag);
        return false;
    }
    return true;
}

/* Whether the value is from 1 to 2^32 - 1. A field that is missing or unusable was reported as that. */
static bool check_extent(const struct tiff_image *image, uint16_t tag, uint64_t value)
{
    const struct ifd_entry *entry = ifd_find_integers(image->ifd, tag);
    bool holds = value > 0 && value <= UINT32_MAX;
    if (!holds && entry) {
        finding(image->context, &tiff_rules[TIFF_BAD_GEOMETRY], entry->offset, "%s in %s is %s",
                IFD_ENTRY_NAME(entry), IFD_NAME(image->ifd), GROUPED(value));
    }
    return holds;
}

static bool check_strips(const struct tiff_image *image)
{
    /* The old JPEG scheme may hold the whole image in one interchange stream. */
    if (image->compression != COMPRESSION_OLD_JPEG || !ifd_has(image->ifd, TAG_JPEG_INTERCHANGE_FORMAT)) {
        tiff_require(image->ifd, TAG_STRIP_OFFSETS);
        tiff_require(image->ifd, TAG_STRIP_BYTE_COUNTS);
    }
    return image->height && check_extent(image, TAG_ROWS_PER_STRIP, image->segment_height);
}

static bool check_tiles(const struct tiff_image *image)
{
    const struct ifd *ifd = image->ifd;
    if (ifd_has(ifd, TAG_STRIP_OFFSETS)) {
        bool has_both = ifd_has(ifd, TAG_TILE_OFFSETS);
        finding(image->context, &tiff_rules[has_both ? TIFF_INCONSISTENT_FIELDS : TIFF_STRIPS_AND_TILES],
                ifd_offset_of(ifd, TAG_STRIP_OFFSETS), "%s is tiled, but has StripOffsets %s TileOffsets",
                IFD_NAME(ifd), has_both ? "beside" : "in place of");
    }
    if (!image->offsets || image->offsets->tag == TAG_TILE_OFFSETS) {
        tiff_require(ifd, TAG_TILE_OFFSETS);
        tiff_require(ifd, TAG_TILE_BYTE_COUNTS);
    }
    bool has_width =
        tiff_require(ifd, TAG_TILE_WIDTH) && check_extent(image, TAG_TILE_WIDTH, image->segment_width);
    bool has_height =
        tiff_require(ifd, TAG_TILE_LENGTH) && check_extent(image, TAG_TILE_LENGTH, image->segment_height);
    if (image->segment_width % TILE_MULTIPLE || image->segment_height % TILE_MULTIPLE) {
        finding(image->context, &tiff_rules[TIFF_IRREGULAR_LAYOUT], ifd_offset_of(ifd, TAG_TILE_WIDTH),
                "the tiles of %s are %s by %s, where multiples of %d are expected", IFD_NAME(ifd),
                GROUPED(image->segment_width), GROUPED(image->segment_height), TILE_MULTIPLE);
    }
    return has_width && has_height;
}

static bool is_subsampling_factor(uint64_t factor)
{
    return factor == 1 || factor == 2 || factor == 4;
}

static bool check_samples(const struct tiff_image *image)
{
    const struct ifd *ifd = image->ifd;
    const struct ifd_entry *bits = ifd_find(ifd, TAG_BITS_PER_SAMPLE);
    if (bits && bits->count != image->samples) {
        bool is_ambiguous = bits->count > 1 && bits->count < image->samples;
        finding(image->context, is_ambiguous ? &tiff_rules[TIFF_BAD_GEOMETRY] : &ifd_rules[IFD_WRONG_COUNT],
                bits->offset, "%s in %s has %s values, for %s samples", IFD_ENTRY_NAME(bits), IFD_NAME(ifd),
                GROUPED(bits->count), GROUPED(image->samples));
    }
    if (!is_subsampling_factor(image->chroma_across) || !is_subsampling_factor(image->chroma_down)) {
        finding(image->context, &tiff_rules[TIFF_BAD_GEOMETRY], ifd_offset_of(ifd, TAG_YCBCR_SUB_SAMPLING),
                "YCbCrSubSampling in %s is %s by %s, where each must be 1, 2 or 4", IFD_NAME(ifd),
                GROUPED(image->chroma_across), GROUPED(image->chroma_down));
        return false;
    }
    uint64_t planar = image->planar_configuration;
    if (planar != PLANAR_CHUNKY && planar != PLANAR_SEPARATE && planar != PLANAR_IT_LINES) {
        /* With one sample, the field is irrelevant. */
        finding(image->context,
                image->samples > 1 ? &tiff_rules[TIFF_BAD_GEOMETRY] : &ifd_rules[IFD_BAD_VALUE],
                ifd_offset_of(ifd, TAG_PLANAR_CONFIGURATION),
                "PlanarConfiguration in %s is %s, where 1 or 2 is expected", IFD_NAME(ifd), GROUPED(planar));
        if (image->samples > 1) {
            return false;
        }
    }
    return image->samples && check_extent(image, TAG_BITS_PER_SAMPLE, image->least_bits);
}

void tiff_check_layout(struct tiff_image *image)
{
    const struct ifd *ifd = image->ifd;
    bool has_width = tiff_require(ifd, TAG_IMAGE_WIDTH) && check_extent(image, TAG_IMAGE_WIDTH, image->width);
    bool has_height =
        tiff_require(ifd, TAG_IMAGE_LENGTH) && check_extent(image, TAG_IMAGE_LENGTH, image->height);
    bool has_samples = check_samples(image);
    bool has_segments = image->is_tiled ? check_tiles(image) : check_strips(image);
    bool is_volume = ifd_integer(ifd, TAG_IMAGE_DEPTH, 1) > 1 || ifd_integer(ifd, TAG_TILE_DEPTH, 1) > 1;
    if (has_width && has_height && has_samples && has_segments && !is_volume && !ifd->is_damaged) {
        image->segments_in_a_plane =
            divide_up(image->width, image->segment_width) * divide_up(image->height, image->segment_height);
        image->segment_count = multiply(image->segments_in_a_plane, image->planes);
    }
}
