/* DPX (SMPTE ST 268): the fields of the file and image information headers that are needed to read a frame.
 */
#include "parsers/formats/dpx/header.h"

#define IMAGE_OFFSET_FIELD 4
#define VERSION_FIELD 8
#define VERSION_SIZE 8
#define ENCRYPTION_KEY_FIELD 660
#define IMAGE_HEADER_OFFSET 768
#define REFERENCE_LEVELS_SIZE 16
#define ELEMENT_DESCRIPTION_SIZE 32
#define LAST_ORIENTATION 7
#define RUN_LENGTH_ENCODING 1

/* A text may start with the same four letters, but has no zero in the offset that follows them. */
static enum bid probe(const struct sample *sample)
{
    struct span head = sample->head;
    if (!span_starts_with(head, SPAN("SDPX")) && !span_starts_with(head, SPAN("XPDS"))) {
        return BID_NONE;
    }
    return memchr(head.data, 0, min_u64(head.size, VERSION_FIELD + VERSION_SIZE)) ? BID_CERTAIN : BID_NONE;
}

static uint32_t read_or_zero(struct reader *reader)
{
    uint32_t value = reader_u32(reader);
    return value == DPX_UNDEFINED ? 0 : value;
}

static void read_version(const struct dpx *dpx, struct span text)
{
    const uint8_t *letters = text.data;
    bool has_number = text.size && (letters[0] == 'V' || letters[0] == 'v') && letters[1] >= '1' &&
                      letters[1] <= '9' && letters[2] == '.' && letters[3] >= '0' && letters[3] <= '9';
    if (has_number) {
        identity_version(dpx->context, "%.3s", letters + 1);
    }
    if (span_starts_with(span_from(text, 1), SPAN("1.0"))) {
        identity_puid(dpx->context, "fmt/193");
    } else if (span_starts_with(span_from(text, 1), SPAN("2.0"))) {
        identity_puid(dpx->context, "fmt/541");
    }
    if (!has_number || letters[0] != 'V') {
        DPX_FINDING(dpx, DPX_ODD_FIELD, VERSION_FIELD,
                    "the version is '%.*s', where V1.0 or V2.0 was expected", (int)text.size, letters);
    }
}

static void read_file_information(struct dpx *dpx, struct reader header)
{
    OUTLINE(dpx->context, 0, IMAGE_HEADER_OFFSET, "file information");
    dpx->image_offset = read_or_zero(&header);
    read_version(dpx, reader_take(&header, VERSION_SIZE));
    dpx->declared_size = read_or_zero(&header);
    reader_skip(&header, 2 * sizeof(uint32_t)); /* the ditto key, and the generic header's size */
    dpx->industry_size = read_or_zero(&header);
    dpx->user_size = read_or_zero(&header);
    reader_seek(&header, ENCRYPTION_KEY_FIELD);
    /* Many writers leave zeros in all the fields that they do not use. */
    uint32_t key = read_or_zero(&header);
    if (key) {
        property_boolean(dpx->context, "dpx.encrypted", true);
        DPX_FINDING(dpx, DPX_ENCRYPTED, ENCRYPTION_KEY_FIELD, "the encryption key is 0x%08X", key);
    }
}

static bool read_element(struct dpx *dpx, struct reader *header, unsigned index)
{
    struct dpx_element *element = &dpx->elements[index];
    element->header_offset = header->offset;
    element->is_signed = reader_u32(header) == 1;
    reader_skip(header, REFERENCE_LEVELS_SIZE);
    element->descriptor_code = reader_u8(header);
    element->descriptor = dpx_find_descriptor(element->descriptor_code);
    element->transfer = reader_u8(header);
    element->colorimetric = reader_u8(header);
    element->depth = reader_u8(header);
    element->packing = reader_u16(header);
    element->has_runs = reader_u16(header) == RUN_LENGTH_ENCODING;
    element->data_offset = read_or_zero(header);
    element->line_padding = read_or_zero(header);
    element->image_padding = read_or_zero(header);
    reader_skip(header, ELEMENT_DESCRIPTION_SIZE);
    static const uint8_t depths[] = {1, 8, 10, 12, 16, 32, 64};
    if (!memchr(depths, (int)element->depth, sizeof depths)) {
        DPX_FINDING(dpx, DPX_BAD_HEADER, element->header_offset,
                    "element %u has samples of %u bits, where 1, 8, 10, 12, 16, 32 or 64 were expected",
                    index + 1, element->depth);
        return false;
    }
    return true;
}

static bool read_image_information(struct dpx *dpx, struct reader header)
{
    reader_seek(&header, IMAGE_HEADER_OFFSET);
    OUTLINE(dpx->context, IMAGE_HEADER_OFFSET, DPX_GENERIC_SIZE - IMAGE_HEADER_OFFSET,
            "image and source information");
    dpx->orientation = reader_u16(&header);
    dpx->element_count = reader_u16(&header);
    dpx->width = read_or_zero(&header);
    dpx->height = read_or_zero(&header);
    if (!dpx->element_count || dpx->element_count > DPX_ELEMENT_LIMIT || !dpx->width || !dpx->height) {
        DPX_FINDING(
            dpx, DPX_BAD_HEADER, IMAGE_HEADER_OFFSET,
            "the image has %u elements of %s by %s pixels, where 1 to 8 that are not empty were expected",
            dpx->element_count, GROUPED(dpx->width), GROUPED(dpx->height));
        return false;
    }
    if (dpx->orientation > LAST_ORIENTATION) {
        DPX_FINDING(dpx, DPX_ODD_FIELD, IMAGE_HEADER_OFFSET,
                    "the orientation is %u, where 0 to 7 was expected", dpx->orientation);
    }
    for (unsigned index = 0; index < dpx->element_count; index++) {
        if (!read_element(dpx, &header, index)) {
            return false;
        }
    }
    if (dpx->image_offset != dpx->elements[0].data_offset) {
        DPX_FINDING(
            dpx, DPX_ODD_FIELD, IMAGE_OFFSET_FIELD,
            "the image data starts at byte %s by the file's header, and at byte %s by the first element's",
            GROUPED(dpx->image_offset), GROUPED(dpx->elements[0].data_offset));
    }
    return true;
}

static void validate(struct context *context, struct reader *file)
{
    file->little_endian = reader_accept(file, SPAN("XPDS"));
    struct dpx dpx = {.context = context, .file = *file};
    if (!file->little_endian && !reader_accept(file, SPAN("SDPX"))) {
        DPX_FINDING(&dpx, DPX_BAD_SIGNATURE, 0, "the first 4 bytes are not SDPX or XPDS");
        return;
    }
    if (reader_size(file) < DPX_GENERIC_SIZE) {
        DPX_FINDING(&dpx, DPX_TRUNCATED, file->end,
                    "the file ends at byte %s, inside its header of 1,664 bytes", GROUPED(file->end));
        return;
    }
    read_file_information(&dpx, *file);
    if (read_image_information(&dpx, *file)) {
        dpx_describe(&dpx);
        dpx_check_data(&dpx);
    }
}

const struct module dpx_module = {
    .name = "dpx",
    .version = "1",
    .format = "DPX",
    .summary =
        "The headers, and each element's data against its size, depth, packing and padding. With --deep, "
        "zeroed disk blocks.",
    .mime_types = "image/x-dpx image/dpx",
    .extensions = "dpx",
    .implied_by = "dpx",
    .signatures = "SDPX or XPDS at byte 0",
    .specifications = "SMPTE ST 268 (versions 1.0 and 2.0)",
    .rules = &dpx_rule_table,
    .probe = probe,
    .validate = validate,
};
