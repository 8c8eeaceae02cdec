#include "parsers/formats/tiff/describe.h"

#include "parsers/formats/tiff/codecs.h"
#include "parsers/formats/tiff/samples.h"
#include "parsers/shared/exif/describe.h"
#include "parsers/shared/tracks/track.h"

#include <stdio.h>

#define NUMBER_LIST_LIMIT 6
#define FIRST_PRIVATE_CODE 32768

enum extra_sample {
    EXTRA_ASSOCIATED_ALPHA = 1,
    EXTRA_UNASSOCIATED_ALPHA = 2,
};

enum tiff_field_shape {
    NUMBER,
    NUMBERS,
    FRACTIONS,
    TEXT,
    SIZE,
};

/* Those that are reported as the file gives them. */
static const struct {
    uint16_t tag;
    enum tiff_field_shape shape;
    const char *name;
} plain_fields[] = {
    {TAG_COMPRESSION, NUMBER, "tiff.compression"},
    {TAG_NEW_SUBFILE_TYPE, NUMBER, "tiff.subfile_type"},
    {TAG_PLANAR_CONFIGURATION, NUMBER, "tiff.planar_configuration"},
    {TAG_ROWS_PER_STRIP, NUMBER, "tiff.rows_per_strip"},
    {TAG_PREDICTOR, NUMBER, "tiff.predictor"},
    {TAG_FILL_ORDER, NUMBER, "tiff.fill_order"},
    {TAG_T4_OPTIONS, NUMBER, "tiff.t4_options"},
    {TAG_T6_OPTIONS, NUMBER, "tiff.t6_options"},
    {TAG_BAD_FAX_LINES, NUMBER, "tiff.bad_fax_lines"},
    {TAG_THRESHHOLDING, NUMBER, "tiff.thresholding"},
    {TAG_GRAY_RESPONSE_UNIT, NUMBER, "tiff.gray_response_unit"},
    {TAG_MIN_SAMPLE_VALUE, NUMBER, "tiff.min_sample_value"},
    {TAG_MAX_SAMPLE_VALUE, NUMBER, "tiff.max_sample_value"},
    {TAG_X_POSITION, NUMBER, "tiff.x_position"},
    {TAG_Y_POSITION, NUMBER, "tiff.y_position"},
    {TAG_YCBCR_POSITIONING, NUMBER, "tiff.ycbcr_positioning"},
    {TAG_EXTRA_SAMPLES, NUMBERS, "tiff.extra_samples"},
    {TAG_PAGE_NUMBER, NUMBERS, "tiff.page_number"},
    {TAG_YCBCR_SUB_SAMPLING, NUMBERS, "tiff.ycbcr_subsampling"},
    {TAG_YCBCR_COEFFICIENTS, FRACTIONS, "tiff.ycbcr_coefficients"},
    {TAG_REFERENCE_BLACK_WHITE, FRACTIONS, "tiff.reference_black_white"},
    {TAG_WHITE_POINT, FRACTIONS, "tiff.white_point"},
    {TAG_PRIMARY_CHROMATICITIES, FRACTIONS, "tiff.primary_chromaticities"},
    {TAG_PAGE_NAME, TEXT, "tiff.page_name"},
    {TAG_HOST_COMPUTER, TEXT, "tiff.host_computer"},
    {TAG_IPTC, SIZE, "tiff.iptc_size"},
    {TAG_PHOTOSHOP, SIZE, "tiff.photoshop_resources_size"},
    {TAG_IMAGE_SOURCE_DATA, SIZE, "tiff.photoshop_layers_size"},
};

static void describe_numbers(const struct ifd *ifd, const struct ifd_entry *entry, const char *name)
{
    for (uint64_t index = 0; index < min_u64(entry->count, PROPERTY_LIST_LIMIT); index++) {
        property_add_integer(ifd->file->context, name, (int64_t)ifd_integer_at(ifd, entry, index, 0));
    }
}

/* As "299/1000", which is exact, and how MIX has them. */
static void describe_fractions(const struct ifd *ifd, const struct ifd_entry *entry, const char *name)
{
    struct reader values = ifd_values(ifd, entry);
    for (unsigned index = 0; entry->type == IFD_RATIONAL && index < min_u64(entry->count, NUMBER_LIST_LIMIT);
         index++) {
        char fraction[sizeof "4294967295/4294967295"];
        uint32_t numerator = reader_u32(&values);
        snprintf(fraction, sizeof fraction, "%u/%u", numerator, reader_u32(&values));
        property_add_text(ifd->file->context, name, span_of_string(fraction));
    }
}

static void describe_plain_fields(const struct ifd *ifd)
{
    struct context *context = ifd->file->context;
    for (size_t index = 0; index < COUNT_OF(plain_fields); index++) {
        const struct ifd_entry *entry = ifd_find(ifd, plain_fields[index].tag);
        const char *name = plain_fields[index].name;
        if (!entry) {
            continue;
        }
        switch (plain_fields[index].shape) {
        case NUMBER:
            property_real(context, name, ifd_real_at(ifd, entry, 0));
            break;
        case NUMBERS:
            describe_numbers(ifd, entry, name);
            break;
        case FRACTIONS:
            describe_fractions(ifd, entry, name);
            break;
        case TEXT:
            property_text(context, name, ifd_text(ifd, entry));
            break;
        case SIZE:
            property_unsigned(context, name, entry->count * ifd_type_size(entry->type));
            break;
        }
    }
}

static bool has_alpha(const struct ifd *ifd)
{
    const struct ifd_entry *entry = ifd_find(ifd, TAG_EXTRA_SAMPLES);
    for (uint64_t index = 0; entry && index < min_u64(entry->count, UINT16_MAX); index++) {
        uint64_t meaning = ifd_integer_at(ifd, entry, index, 0);
        if (meaning == EXTRA_ASSOCIATED_ALPHA || meaning == EXTRA_UNASSOCIATED_ALPHA) {
            return true;
        }
    }
    return false;
}

static void describe_samples(const struct tiff_image *image)
{
    static const char *const formats[] = {NULL, "unsigned", "signed", "float"};
    struct context *context = image->context;
    const struct ifd *ifd = image->ifd;
    property_unsigned(context, "image.samples_per_pixel", image->samples);
    property_unsigned(context, "image.bits_per_sample", image->most_bits);
    if (image->least_bits != image->most_bits) {
        describe_numbers(ifd, ifd_find(ifd, TAG_BITS_PER_SAMPLE), "tiff.bits_per_sample");
    }
    uint64_t format = ifd_integer(ifd, TAG_SAMPLE_FORMAT, SAMPLE_FORMAT_UNSIGNED);
    property_string(context, "image.sample_format", format < COUNT_OF(formats) ? formats[format] : NULL);
    property_string(context, "image.color_space", tiff_color_space(image));
    property_boolean(context, "image.alpha", has_alpha(ifd));
    if (image->photometric == PHOTOMETRIC_YCBCR && image->samples > 1) {
        property_string(context, "image.chroma_subsampling",
                        track_subsampling_name(image->chroma_across, image->chroma_down));
    }
}

static void describe_coding(const struct tiff_image *image)
{
    const struct tiff_codec *codec = tiff_codec(image->compression);
    property_string(image->context, "image.compression", codec->name ? codec->name : "private");
    if (codec->traits & (CODEC_LOSSLESS | CODEC_LOSSY)) {
        property_boolean(image->context, "image.lossless", codec->traits & CODEC_LOSSLESS);
    }
    if (image->is_tiled) {
        property_unsigned(image->context, "image.tile_width", image->segment_width);
        property_unsigned(image->context, "image.tile_height", image->segment_height);
    }
    if (image->offsets) {
        property_unsigned(image->context, image->is_tiled ? "tiff.tiles" : "tiff.strips",
                          image->offsets->count);
    }
}

void tiff_describe(const struct tiff_image *image)
{
    struct context *context = image->context;
    const struct ifd *ifd = image->ifd;
    if (!image->width || !image->height) {
        return;
    }
    property_unsigned(context, "image.width", image->width);
    property_unsigned(context, "image.height", image->height);
    describe_samples(image);
    describe_coding(image);
    double x_resolution = ifd_real(ifd, TAG_X_RESOLUTION);
    double y_resolution = ifd_real(ifd, TAG_Y_RESOLUTION);
    if (x_resolution > 0 && y_resolution > 0) {
        property_real(context, "image.x_resolution", x_resolution);
        property_real(context, "image.y_resolution", y_resolution);
        property_string(context, "image.resolution_unit", exif_resolution_unit(ifd));
    }
    describe_plain_fields(ifd);
}

static bool needs_revision_6(const struct tiff_image *image)
{
    /* Everything from HalftoneHints on came with it or later, but for the private tags and Class F's. */
    for (size_t index = 0; index < image->ifd->count; index++) {
        const struct ifd_entry *entry = &image->ifd->entries[index];
        bool is_of_class_f = entry->tag >= TAG_BAD_FAX_LINES && entry->tag <= TAG_CONSECUTIVE_BAD_FAX_LINES;
        if (entry->type >= IFD_SBYTE || entry->tag == TAG_COPYRIGHT ||
            (entry->tag >= TAG_HALFTONE_HINTS && entry->tag <= TAG_XMP && !is_of_class_f)) {
            return true;
        }
    }
    /* No revision defines the codes that are left to private use. */
    bool has_new_coding = image->compression > COMPRESSION_LZW && image->compression < FIRST_PRIVATE_CODE;
    return has_new_coding ||
           (image->photometric > PHOTOMETRIC_MASK && image->photometric != TIFF_NO_PHOTOMETRIC);
}

unsigned tiff_revision(const struct tiff_image *image)
{
    static const uint16_t fields_of_5[] = {TAG_NEW_SUBFILE_TYPE, TAG_SOFTWARE,
                                           TAG_DATE_TIME,        TAG_ARTIST,
                                           TAG_HOST_COMPUTER,    TAG_PREDICTOR,
                                           TAG_WHITE_POINT,      TAG_PRIMARY_CHROMATICITIES,
                                           TAG_COLOR_MAP,        0};
    if (needs_revision_6(image)) {
        return 6;
    }
    bool needs_5 = ifd_has_any(image->ifd, fields_of_5) || image->compression == COMPRESSION_LZW ||
                   image->photometric == PHOTOMETRIC_MASK;
    return needs_5 ? 5 : 4;
}
