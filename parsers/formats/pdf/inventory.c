#include "parsers/formats/pdf/inventory.h"

#include "parsers/formats/pdf/checks.h"

static const char *color_space_of(const struct pdf_document *document, struct pdf_node space)
{
    static const char *const by_components[] = {[1] = "BlackIsZero", [3] = "RGB", [4] = "CMYK"};
    unsigned components = pdf_component_count(document, space);
    switch (pdf_name(pdf_list_item(document, space, 0))) {
    case NAME_Indexed:
        return "PaletteColor";
    case NAME_Lab:
        return "CIELab";
    case NAME_Separation:
        return "Separation";
    case NAME_DeviceN:
        return "DeviceN";
    default:
        return components < COUNT_OF(by_components) ? by_components[components] : NULL;
    }
}

/* Table 6. The last filter is the first that was applied. */
static const char *compression_of(const struct pdf_document *document, struct pdf_node image)
{
    struct pdf_node filters = pdf_get(document, image, NAME_Filter);
    uint32_t last = pdf_list_count(filters) - 1;
    struct pdf_node parameters = pdf_list_item(document, pdf_get(document, image, NAME_DecodeParms), last);
    int64_t fax_coding = pdf_integer(pdf_get(document, parameters, NAME_K), 0);
    switch (pdf_name(pdf_list_item(document, filters, last))) {
    case NAME_CCITTFaxDecode:
        if (fax_coding == 0) {
            return "CCITT 1D";
        }
        return fax_coding < 0 ? "CCITT Group 4" : "CCITT Group 3";
    case NAME_DCTDecode:
        return "JPEG";
    case NAME_JPXDecode:
        return "JPEG 2000";
    case NAME_JBIG2Decode:
        return "JBIG2";
    case NAME_LZWDecode:
        return "LZW";
    case NAME_FlateDecode:
        return "Deflate";
    case NAME_RunLengthDecode:
        return "PackBits";
    default:
        return "none";
    }
}

void pdf_list_image(const struct pdf_document *document, struct pdf_node image)
{
    if (!document->inventory) {
        return;
    }
    int64_t bits = pdf_integer(pdf_get(document, image, NAME_BitsPerComponent),
                               pdf_is_true(pdf_get(document, image, NAME_ImageMask)));
    document->inventory->image(
        document->inventory->self,
        &(struct pdf_listed_image){
            .width = pdf_image_dimension(document, image, NAME_Width),
            .height = pdf_image_dimension(document, image, NAME_Height),
            .bits = pdf_is_sample_size(bits) ? (uint64_t)bits : 0,
            .color_space = color_space_of(document, pdf_get(document, image, NAME_ColorSpace)),
            .compression = compression_of(document, image),
        });
}

static void list_one_font(const struct pdf_document *document, struct pdf_node font)
{
    static const uint32_t file_keys[] = {NAME_FontFile, NAME_FontFile2, NAME_FontFile3};
    static const char *const file_names[] = {"FontFile", "FontFile2", "FontFile3"};
    const struct pdf_names *names = &document->names;
    struct pdf_node descriptor = pdf_get(document, font, NAME_FontDescriptor);
    struct pdf_listed_font listed = {
        .subtype = pdf_name_text(names, pdf_get_name(document, font, NAME_Subtype)),
        .base_font = pdf_name_text(names, pdf_get_name(document, font, NAME_BaseFont)),
        .name = pdf_name_text(names, pdf_get_name(document, descriptor, NAME_FontName)),
    };
    for (size_t index = 0; index < COUNT_OF(file_keys); index++) {
        if (pdf_is(pdf_get(document, descriptor, file_keys[index]), IS_STREAM)) {
            listed.file_key = file_names[index];
        }
    }
    document->inventory->font(document->inventory->self, &listed);
}

void pdf_list_font(const struct pdf_document *document, struct pdf_node font)
{
    if (!document->inventory) {
        return;
    }
    list_one_font(document, font);
    struct pdf_node descendant = pdf_item(document, pdf_get(document, font, NAME_DescendantFonts), 0);
    if (pdf_is(descendant, IS_DICTIONARY)) {
        list_one_font(document, descendant);
    }
}
