#include "report/export/preservation/mix.h"

#include "report/export/preservation/description.h"

#include <math.h>
#include <stdlib.h>

#define MIX_NAMESPACE "http://www.loc.gov/mix/v20"
#define LARGEST_NUMERATOR 1e15
#define LARGEST_DENOMINATOR 1e9
#define MOST_SAMPLES 65535

static const struct spelling byte_orders[] = {
    {"big-endian", "big endian"}, {"little-endian", "little endian"}, {0}};

static const struct spelling compressions[] = {
    {"none", "Uncompressed"},
    {"CCITT Group 3", "Group 3 Fax"},
    {"CCITT Group 4", "Group 4 Fax"},
    {"private", "Unknown"},
    {0},
};

static const struct spelling jpeg2000_compressions[] = {
    {"true", "JPEG2000 Lossless"}, {"false", "JPEG2000 Lossy"}, {0}};

static const struct spelling subsampling_across[] = {
    {"4:4:4", "1"}, {"4:4:0", "1"}, {"4:2:2", "2"}, {"4:2:0", "2"}, {"4:1:1", "4"}, {"4:1:0", "4"}, {0},
};

/* 4:1:0 stands for two rows in some formats and four in others. */
static const struct spelling subsampling_down[] = {
    {"4:4:4", "1"}, {"4:4:0", "2"}, {"4:2:2", "1"}, {"4:2:0", "2"}, {"4:1:1", "1"}, {0},
};

static const struct spelling positionings[] = {{"1", "1"}, {"2", "2"}, {0}};

static const struct spelling orientations[] = {
    {"1", "normal*"},
    {"2", "normal, image flipped"},
    {"3", "normal, rotated 180°"},
    {"4", "normal, image flipped, rotated 180°"},
    {"5", "normal, image flipped, rotated cw 90°"},
    {"6", "normal, rotated ccw 90°"},
    {"7", "normal, image flipped, rotated ccw 90°"},
    {"8", "normal, rotated cw 90°"},
    {0},
};

static const struct spelling resolution_units[] = {
    {"none", "no absolute unit of measurement"}, {"inch", "in."}, {"cm", "cm"}, {0}};

static bool has_text(struct file_description *image, const char *property, const char *text)
{
    return strcmp(description_text(image, property), text) == 0;
}

static void write_rational(struct xml_writer *xml, const char *element, uint64_t numerator,
                           uint64_t denominator)
{
    xml_open(xml, element);
    xml_element_number(xml, "mix:numerator", numerator);
    if (denominator != 1) {
        xml_element_number(xml, "mix:denominator", denominator);
    }
    xml_close(xml);
}

/* Over the smallest power of ten that loses nothing. */
static void write_decimal(struct file_description *image, const char *element, const char *property)
{
    double number = value_real(description_value(image, property));
    double denominator = 1;
    while (denominator < LARGEST_DENOMINATOR && round(number * denominator) / denominator != number) {
        denominator *= 10;
    }
    double numerator = round(number * denominator);
    if (numerator >= 1 && numerator < LARGEST_NUMERATOR) {
        write_rational(image->xml, element, (uint64_t)numerator, (uint64_t)denominator);
    }
}

/* Takes the next of a list such as ["299/1000","587/1000"]. */
static bool next_fraction(struct value_cursor *list, uint64_t fraction[2])
{
    struct stored_value item;
    if (!value_next_item(list, &item)) {
        return false;
    }
    struct buffer text = {0};
    char *rest = NULL;
    fraction[0] = min_u64(strtoull(value_string(&text, item), &rest, 10), UINT32_MAX);
    fraction[1] = *rest == '/' ? min_u64(strtoull(rest + 1, NULL, 10), UINT32_MAX) : 0;
    buffer_free(&text);
    return fraction[1] != 0;
}

/* `elements` starts with the one that holds the others, and ends with NULL. */
static void write_fractions(struct file_description *image, const char *property, const char *const *elements)
{
    struct value_cursor list = value_items(description_value(image, property));
    xml_open_if_filled(image->xml, *elements++);
    for (uint64_t fraction[2]; *elements && next_fraction(&list, fraction); elements++) {
        write_rational(image->xml, *elements, fraction[0], fraction[1]);
    }
    xml_close(image->xml);
}

static void write_compression(struct file_description *image)
{
    const char *scheme = has_text(image, "image.compression", "JPEG 2000")
                             ? spelling_of(jpeg2000_compressions, description_text(image, "image.lossless"))
                             : spelling_of(compressions, description_text(image, "image.compression"));
    xml_open_if_filled(image->xml, "mix:Compression");
    xml_element_string(image->xml, "mix:compressionScheme",
                       scheme ? scheme : description_text(image, "image.compression"));
    write_decimal(image, "mix:compressionRatio", "jpeg2000.compression_ratio");
    xml_close(image->xml);
}

static void write_object_information(struct file_description *image, const struct mix_image *source)
{
    struct xml_writer *xml = image->xml;
    xml_open_if_filled(xml, "mix:BasicDigitalObjectInformation");
    xml_open_if_filled(xml, "mix:ObjectIdentifier");
    xml_element_string(xml, "mix:objectIdentifierType", source->identifier_type);
    xml_close(xml);
    xml_open_if_filled(xml, "mix:FormatDesignation");
    xml_element_string(xml, "mix:formatName", source->mime);
    xml_close(xml);
    describe_word(image, "mix:byteOrder", "byte_order", byte_orders);
    write_compression(image);
    xml_close(xml);
}

static void write_ycbcr(struct file_description *image)
{
    static const char *const coefficients[] = {"mix:YCbCrCoefficients", "mix:lumaRed", "mix:lumaGreen",
                                               "mix:lumaBlue", NULL};
    xml_open_if_filled(image->xml, "mix:YCbCr");
    xml_open_if_filled(image->xml, "mix:YCbCrSubSampling");
    describe_word(image, "mix:yCbCrSubsampleHoriz", "image.chroma_subsampling", subsampling_across);
    describe_word(image, "mix:yCbCrSubsampleVert", "image.chroma_subsampling", subsampling_down);
    xml_close(image->xml);
    describe_word(image, "mix:yCbCrPositioning", "tiff.ycbcr_positioning", positionings);
    write_fractions(image, "tiff.ycbcr_coefficients", coefficients);
    xml_close(image->xml);
}

static void write_reference_black_white(struct file_description *image, const char *const components[3])
{
    struct xml_writer *xml = image->xml;
    struct value_cursor list = value_items(description_value(image, "tiff.reference_black_white"));
    uint64_t black[2];
    uint64_t white[2];
    xml_open_if_filled(xml, "mix:ReferenceBlackWhite");
    for (size_t index = 0; index < 3 && next_fraction(&list, black) && next_fraction(&list, white); index++) {
        xml_open(xml, "mix:Component");
        xml_element_string(xml, "mix:componentPhotometricInterpretation", components[index]);
        write_rational(xml, "mix:footroom", black[0], black[1]);
        write_rational(xml, "mix:headroom", white[0], white[1]);
        xml_close(xml);
    }
    xml_close(xml);
}

static void write_photometric_interpretation(struct file_description *image)
{
    struct xml_writer *xml = image->xml;
    xml_open_if_filled(xml, "mix:PhotometricInterpretation");
    describe_text(image, "mix:colorSpace", "image.color_space");
    xml_open_if_filled(xml, "mix:ColorProfile");
    xml_open_if_filled(xml, "mix:IccProfile");
    describe_text(image, "mix:iccProfileName", "icc.name");
    describe_text(image, "mix:iccProfileVersion", "icc.version");
    xml_close(xml);
    xml_close(xml);
    if (has_text(image, "image.color_space", "YCbCr")) {
        write_ycbcr(image);
        write_reference_black_white(image, (const char *const[]){"Y", "Cb", "Cr"});
    } else if (has_text(image, "image.color_space", "RGB")) {
        write_reference_black_white(image, (const char *const[]){"R", "G", "B"});
    }
    xml_close(xml);
}

static void write_jpeg2000(struct file_description *image)
{
    struct xml_writer *xml = image->xml;
    xml_open_if_filled(xml, "mix:SpecialFormatCharacteristics");
    xml_open_if_filled(xml, "mix:JPEG2000");
    xml_open_if_filled(xml, "mix:EncodingOptions");
    xml_open_if_filled(xml, "mix:Tiles");
    describe_count(image, "mix:tileWidth", "image.tile_width");
    describe_count(image, "mix:tileHeight", "image.tile_height");
    xml_close(xml);
    describe_count(image, "mix:qualityLayers", "jpeg2000.layers");
    describe_count(image, "mix:resolutionLevels", "jpeg2000.levels");
    xml_close(xml);
    xml_close(xml);
    xml_close(xml);
}

static void write_image_information(struct file_description *image)
{
    xml_open_if_filled(image->xml, "mix:BasicImageInformation");
    xml_open_if_filled(image->xml, "mix:BasicImageCharacteristics");
    describe_count(image, "mix:imageWidth", "image.width");
    describe_count(image, "mix:imageHeight", "image.height");
    write_photometric_interpretation(image);
    xml_close(image->xml);
    if (description_has(image, "jpeg2000.tiles")) {
        write_jpeg2000(image);
    }
    xml_close(image->xml);
}

static void write_general_capture(struct file_description *image)
{
    const char *date = description_text(image, "metadata.created");
    if (!*date) {
        date = description_text(image, "metadata.modified"); /* Z39.87 takes TIFF's DateTime for it. */
    }
    xml_open_if_filled(image->xml, "mix:GeneralCaptureInformation");
    xml_element_string(image->xml, "mix:dateTimeCreated", is_schema_date(date) ? date : NULL);
    describe_text(image, "mix:imageProducer", "metadata.author");
    xml_close(image->xml);
}

static void write_scanner(struct file_description *image)
{
    struct xml_writer *xml = image->xml;
    xml_open_if_filled(xml, "mix:ScannerCapture");
    describe_text(image, "mix:scannerManufacturer", "capture.make");
    xml_open_if_filled(xml, "mix:ScannerModel");
    describe_text(image, "mix:scannerModelName", "capture.model");
    xml_close(xml);
    xml_open_if_filled(xml, "mix:ScanningSystemSoftware");
    describe_text(image, "mix:scanningSoftwareName", "metadata.software");
    xml_close(xml);
    xml_close(xml);
}

static void write_camera(struct file_description *image)
{
    struct xml_writer *xml = image->xml;
    xml_open_if_filled(xml, "mix:DigitalCameraCapture");
    describe_text(image, "mix:digitalCameraManufacturer", "capture.make");
    xml_open_if_filled(xml, "mix:DigitalCameraModel");
    describe_text(image, "mix:digitalCameraModelName", "capture.model");
    describe_text(image, "mix:digitalCameraModelSerialNo", "exif.serial_number");
    xml_close(xml);
    xml_close(xml);
}

static void write_capture(struct file_description *image, const char *mime)
{
    xml_open_if_filled(image->xml, "mix:ImageCaptureMetadata");
    write_general_capture(image);
    /* A file names its device without saying what it is. Only a camera has an exposure. */
    if (description_has(image, "exif.exposure_time") || description_has(image, "exif.f_number")) {
        write_camera(image);
    } else {
        write_scanner(image);
    }
    const char *orientation = description_text(image, "image.orientation");
    bool starts_top_left =
        !*orientation && (strcmp(mime, "image/tiff") == 0 || strcmp(mime, "image/gif") == 0);
    xml_element_string(image->xml, "mix:orientation",
                       spelling_of(orientations, starts_top_left ? "1" : orientation));
    xml_close(image->xml);
}

static void write_bits_per_sample(struct file_description *image)
{
    struct value_cursor list = value_items(description_value(image, "tiff.bits_per_sample"));
    double samples = description_has(image, "tiff.bits_per_sample")
                         ? 0
                         : fmax(value_real(description_value(image, "image.samples_per_pixel")), 1);
    if (value_real(description_value(image, "image.bits_per_sample")) < 1) {
        return;
    }
    xml_open(image->xml, "mix:BitsPerSample");
    for (struct stored_value item; value_next_item(&list, &item);) {
        double bits = value_real(item);
        if (bits >= 1 && bits <= INT32_MAX) {
            xml_element_number(image->xml, "mix:bitsPerSampleValue", (uint64_t)bits);
        }
    }
    for (unsigned sample = 0; sample < samples && sample < MOST_SAMPLES; sample++) {
        describe_count(image, "mix:bitsPerSampleValue", "image.bits_per_sample");
    }
    xml_element_string(image->xml, "mix:bitsPerSampleUnit",
                       has_text(image, "image.sample_format", "float") ? "floating point" : "integer");
    xml_close(image->xml);
}

static void write_extra_samples(struct file_description *image)
{
    static const char *const meanings[] = {"unspecified data",
                                           "associated alpha data (with pre-multiplied color)",
                                           "unassociated alpha data", "range or depth data"};
    struct value_cursor list = value_items(description_value(image, "tiff.extra_samples"));
    for (struct stored_value item; value_next_item(&list, &item);) {
        uint64_t meaning = value_unsigned(item);
        xml_element_string(image->xml, "mix:extraSamples",
                           meanings[meaning < COUNT_OF(meanings) ? meaning : 0]);
    }
}

static void write_assessment(struct file_description *image)
{
    static const char *const white_point[] = {"mix:WhitePoint", "mix:whitePointXValue",
                                              "mix:whitePointYValue", NULL};
    static const char *const primaries[] = {
        "mix:PrimaryChromaticities",       "mix:primaryChromaticitiesRedX",
        "mix:primaryChromaticitiesRedY",   "mix:primaryChromaticitiesGreenX",
        "mix:primaryChromaticitiesGreenY", "mix:primaryChromaticitiesBlueX",
        "mix:primaryChromaticitiesBlueY",  NULL,
    };
    struct xml_writer *xml = image->xml;
    xml_open_if_filled(xml, "mix:ImageAssessmentMetadata");
    xml_open_if_filled(xml, "mix:SpatialMetrics");
    describe_word(image, "mix:samplingFrequencyUnit", "image.resolution_unit", resolution_units);
    write_decimal(image, "mix:xSamplingFrequency", "image.x_resolution");
    write_decimal(image, "mix:ySamplingFrequency", "image.y_resolution");
    xml_close(xml);
    xml_open_if_filled(xml, "mix:ImageColorEncoding");
    write_bits_per_sample(image);
    describe_count(image, "mix:samplesPerPixel", "image.samples_per_pixel");
    write_extra_samples(image);
    write_fractions(image, "tiff.white_point", white_point);
    write_fractions(image, "tiff.primary_chromaticities", primaries);
    xml_close(xml);
    xml_close(xml);
}

bool mix_applies(struct stored_value properties)
{
    return value_exists(value_member(properties, "image.width"));
}

void mix_write(struct xml_writer *xml, const struct mix_image *image)
{
    struct file_description description = description_of(xml, image->properties);
    xml_open(xml, "mix:mix");
    xml_attribute_string(xml, "xmlns:mix", MIX_NAMESPACE);
    xml_attribute_string(xml, "xmlns:xsi", XML_SCHEMA_INSTANCE);
    xml_attribute_string(xml, "xsi:schemaLocation",
                         MIX_NAMESPACE " http://www.loc.gov/standards/mix/mix20/mix20.xsd");
    write_object_information(&description, image);
    write_image_information(&description);
    write_capture(&description, image->mime);
    write_assessment(&description);
    xml_close(xml);
    description_free(&description);
}
