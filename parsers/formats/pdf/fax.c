/* CCITT data (ISO 32000-1, 7.4.6) dressed as a TIFF file, so that the TIFF module can decode it. */
#include "parsers/formats/pdf/checks.h"
#include "parsers/formats/pdf/coded_images.h"
#include "parsers/shared/ifd/tags.h"

#define DEFAULT_COLUMNS 1728
#define LITTLE_ENDIAN_START SPAN("II*\0\x08\0\0\0")
#define FIELD_SHORT 3
#define FIELD_LONG 4
#define OPTION_TWO_DIMENSIONAL 1

/* TIFF 6.0, sections 10 and 11. */
enum fax_coding {
    FAX_UNKNOWN,
    FAX_HUFFMAN = 2,
    FAX_T4,
    FAX_T6
};

/* An end-of-line code is at least eleven zero bits and a one, and no other code starts so. */
static bool starts_with_line_end(struct span data)
{
    return data.size >= 2 && load_be16(data.data) >> 5 == 0;
}

static enum fax_coding coding_of(int64_t k, bool is_aligned, struct span data)
{
    if (k < 0) {
        return is_aligned ? FAX_UNKNOWN : FAX_T6;
    }
    if (starts_with_line_end(data)) {
        return FAX_T4;
    }
    return k == 0 && is_aligned ? FAX_HUFFMAN : FAX_UNKNOWN;
}

static uint8_t *put(uint8_t *next, uint64_t value, size_t width)
{
    for (size_t index = 0; index < width; index++) {
        *next++ = (uint8_t)(value >> 8 * index);
    }
    return next;
}

bool pdf_fax_header(const struct pdf_document *document, struct pdf_node image, struct span data,
                    uint8_t header[PDF_FAX_HEADER_SIZE])
{
    uint32_t last = pdf_list_count(pdf_get(document, image, NAME_Filter)) - 1;
    struct pdf_node parameters = pdf_list_item(document, pdf_get(document, image, NAME_DecodeParms), last);
    int64_t k = pdf_integer(pdf_get(document, parameters, NAME_K), 0);
    int64_t columns = pdf_integer(pdf_get(document, parameters, NAME_Columns), DEFAULT_COLUMNS);
    uint64_t rows = pdf_image_dimension(document, image, NAME_Height);
    enum fax_coding coding =
        coding_of(k, pdf_is_true(pdf_get(document, parameters, NAME_EncodedByteAlign)), data);
    if (coding == FAX_UNKNOWN || columns < 1 || columns > INT32_MAX || rows == 0 ||
        pdf_integer(pdf_get(document, parameters, NAME_DamagedRowsBeforeError), 0) > 0) {
        return false;
    }
    const uint64_t fields[][3] = {
        {TAG_IMAGE_WIDTH, FIELD_LONG, (uint64_t)columns},
        {TAG_IMAGE_LENGTH, FIELD_LONG, rows},
        {TAG_BITS_PER_SAMPLE, FIELD_SHORT, 1},
        {TAG_COMPRESSION, FIELD_SHORT, coding},
        {TAG_PHOTOMETRIC_INTERPRETATION, FIELD_SHORT, 0},
        {TAG_STRIP_OFFSETS, FIELD_LONG, PDF_FAX_HEADER_SIZE},
        {TAG_SAMPLES_PER_PIXEL, FIELD_SHORT, 1},
        {TAG_ROWS_PER_STRIP, FIELD_LONG, rows},
        {TAG_STRIP_BYTE_COUNTS, FIELD_LONG, data.size},
        {coding == FAX_T6 ? TAG_T6_OPTIONS : TAG_T4_OPTIONS, FIELD_LONG, k > 0 ? OPTION_TWO_DIMENSIONAL : 0},
    };
    _Static_assert(8 + 2 + COUNT_OF(fields) * 12 + 4 == PDF_FAX_HEADER_SIZE, "a header and one directory");
    memcpy(header, LITTLE_ENDIAN_START.data, LITTLE_ENDIAN_START.size);
    uint8_t *next = put(header + LITTLE_ENDIAN_START.size, COUNT_OF(fields), 2);
    for (size_t index = 0; index < COUNT_OF(fields); index++) {
        next = put(next, fields[index][0], 2);
        next = put(next, fields[index][1], 2);
        next = put(next, 1, 4);
        next = put(next, fields[index][2], 4);
    }
    put(next, 0, 4);
    return true;
}
