/* Image XObjects (ISO 32000-1, 8.9.5): their dictionaries, and the amount of their data. */
#include "parsers/formats/pdf/checks.h"
#include "parsers/formats/pdf/coded_images.h"

#define IMAGE "an image"
#define MOST_COMPONENTS 255

unsigned pdf_family_component_count(uint32_t family)
{
    switch (family) {
    case NAME_DeviceGray:
    case NAME_G:
    case NAME_CalGray:
    case NAME_Indexed:
    case NAME_I:
    case NAME_Separation:
        return 1;
    case NAME_DeviceRGB:
    case NAME_RGB:
    case NAME_CalRGB:
    case NAME_Lab:
        return 3;
    case NAME_DeviceCMYK:
    case NAME_CMYK:
        return 4;
    default:
        return 0;
    }
}

unsigned pdf_component_count(const struct pdf_document *document, struct pdf_node space)
{
    uint32_t family = pdf_name(pdf_list_item(document, space, 0));
    struct pdf_node parameter = pdf_item(document, space, 1);
    int64_t count = pdf_family_component_count(family);
    if (family == NAME_ICCBased) {
        count = pdf_integer(pdf_get(document, parameter, NAME_N), 0);
    } else if (family == NAME_DeviceN) {
        count = pdf_count(parameter);
    }
    return count > 0 && count <= MOST_COMPONENTS ? (unsigned)count : 0;
}

/* Readers take "100.0" for 100. */
uint64_t pdf_image_dimension(const struct pdf_document *document, struct pdf_node image, uint32_t key)
{
    struct pdf_node node = pdf_get(document, image, key);
    double value = node.value->type == PDF_REAL ? node.value->real : (double)pdf_integer(node, 0);
    return value >= 1 && value <= INT32_MAX ? (uint64_t)value : 0;
}

static uint32_t last_filter(const struct pdf_document *document, struct pdf_node image)
{
    struct pdf_node filters = pdf_get(document, image, NAME_Filter);
    return pdf_name(pdf_list_item(document, filters, pdf_list_count(filters) - 1));
}

/* Table 89. */
void pdf_check_image(struct pdf_document *document, struct pdf_node image)
{
    static const uint32_t dimensions[] = {NAME_Width, NAME_Height};
    document->image_count++;
    pdf_list_image(document, image);
    for (size_t index = 0; index < COUNT_OF(dimensions); index++) {
        struct pdf_node size =
            pdf_expect_key(document, image, dimensions[index], IS_NUMBER, PDF_BAD_IMAGE, IMAGE);
        if (pdf_is(size, IS_NUMBER) && !pdf_image_dimension(document, image, dimensions[index])) {
            pdf_report(document, image, PDF_BAD_IMAGE, "/%.*s of an image is out of range",
                       NAME_TEXT(document, dimensions[index]));
        }
    }
    if (pdf_is_true(pdf_get(document, image, NAME_ImageMask)) ||
        last_filter(document, image) == NAME_JPXDecode) {
        return;
    }
    pdf_expect_key(document, image, NAME_ColorSpace, IS_NAME | IS_ARRAY, PDF_BAD_IMAGE, IMAGE);
    struct pdf_node bits =
        pdf_expect_key(document, image, NAME_BitsPerComponent, IS_INTEGER, PDF_BAD_IMAGE, IMAGE);
    if (!pdf_is_sample_size(pdf_integer(bits, 1))) {
        pdf_report(document, image, PDF_BAD_IMAGE, "/BitsPerComponent is %lld; expected 1, 2, 4, 8 or 16",
                   (long long)bits.value->integer);
    }
}

/* 8.9.3: each row starts on a byte. */
uint64_t pdf_image_row_size(const struct pdf_document *document, struct pdf_node image)
{
    bool is_mask = pdf_is_true(pdf_get(document, image, NAME_ImageMask));
    int64_t bits = is_mask ? 1 : pdf_integer(pdf_get(document, image, NAME_BitsPerComponent), 0);
    unsigned components =
        is_mask ? 1 : pdf_component_count(document, pdf_get(document, image, NAME_ColorSpace));
    if (!pdf_is_sample_size(bits)) {
        return 0;
    }
    return (pdf_image_dimension(document, image, NAME_Width) * components * (uint64_t)bits + 7) / 8;
}

static void check_sample_count(struct pdf_document *document, struct pdf_node image, uint64_t size)
{
    uint64_t row_size = pdf_image_row_size(document, image);
    uint64_t height = pdf_image_dimension(document, image, NAME_Height);
    if (row_size && size / row_size < height) {
        pdf_report(document, image, PDF_SHORT_IMAGE,
                   "the image has %s rows of %s bytes, but its data is %s bytes", GROUPED(height),
                   GROUPED(row_size), GROUPED(size));
    }
}

void pdf_check_image_data(struct pdf_decoder *decoder)
{
    if (decoder->codec != NAME_NONE) {
        pdf_decode_coded_image(decoder);
    } else if (pdf_decoder_close(decoder)) {
        check_sample_count(decoder->document, decoder->node, decoder->produced);
    }
}
