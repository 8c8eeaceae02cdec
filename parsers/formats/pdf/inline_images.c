/* An inline image ends where its data says: at its length, or where its first filter ends. Only where that
 * leads to no EI, as in damaged data, is the end taken to be the first EI that text follows. */
#include "parsers/formats/pdf/inline_images.h"

#include "parsers/formats/pdf/checks.h"

/* How much text must follow an EI that stands alone, and one that touches the data. */
#define TEXT_AFTER_SPACED 6
#define TEXT_AFTER_JOINED 14

#define END_REACH 64 /* of white space before EI */
#define NO_END SIZE_MAX

#define JPEG_FIRST_RESTART 0xD0
#define JPEG_START 0xD8
#define JPEG_END 0xD9
#define JPEG_FIRST_SEGMENT 0xC0

/* Two end-of-line codes close Group 4 data, and can stand nowhere else in it. */
#define FAX_END_OF_BLOCK 0x001001
#define FAX_END_MASK 0xFFFFFF

/* What is left in the window: at least `least` bytes, unless the stream ends. */
static struct span rest_of(struct pdf_tokens *tokens, size_t least)
{
    while (tokens->lexer.text.size - tokens->lexer.position < least && !tokens->has_ended) {
        pdf_tokens_refill(tokens);
    }
    return span_from(tokens->lexer.text, tokens->lexer.position);
}

static void skip_bytes(struct pdf_tokens *tokens, uint64_t count)
{
    for (struct span rest; count && (rest = span_first(rest_of(tokens, 1), count)).size; count -= rest.size) {
        tokens->lexer.position += rest.size;
    }
}

/* If EI follows the next `size` bytes, how far its end is; else NO_END. */
static size_t end_after(struct pdf_tokens *tokens, size_t size)
{
    struct span rest = span_first(rest_of(tokens, size + END_REACH), size + END_REACH);
    while (size < rest.size && pdf_is_space(rest.data[size])) {
        size++;
    }
    bool is_end = size < rest.size && span_starts_with(span_from(rest, size), SPAN("EI")) &&
                  (size + 2 == rest.size || pdf_character_classes[rest.data[size + 2]] != PDF_REGULAR);
    return is_end ? size + 2 : NO_END;
}

static bool is_text(struct span bytes)
{
    for (size_t index = 0; index < bytes.size; index++) {
        uint8_t byte = bytes.data[index];
        if (byte > '~' || (byte < ' ' && (byte == 0 || !pdf_is_space(byte)))) {
            return false;
        }
    }
    return true;
}

/* How many bytes come before the first EI that text follows; or NO_END. */
static size_t search_for_end(struct pdf_tokens *tokens)
{
    for (size_t size = 0;; size++) {
        struct span rest = rest_of(tokens, size + 2 + TEXT_AFTER_JOINED);
        if (rest.size < size + 2) {
            return NO_END;
        }
        if (span_starts_with(span_from(rest, size), SPAN("EI"))) {
            bool is_spaced = size == 0 || pdf_is_space(rest.data[size - 1]);
            struct span after =
                span_first(span_from(rest, size + 2), is_spaced ? TEXT_AFTER_SPACED : TEXT_AFTER_JOINED);
            if (after.size == 0 || (pdf_character_classes[after.data[0]] != PDF_REGULAR && is_text(after))) {
                return size;
            }
        }
    }
}

/* These give the size of the data that starts `bytes`; all their size if it goes on; or NO_END. */

static size_t jpeg_size(struct span bytes)
{
    struct source storage;
    struct reader data = reader_in_memory(&storage, bytes);
    while (reader_find(&data, SPAN("\xFF")) && reader_skip_run(&data, 0xFF)) {
        uint8_t marker = reader_u8(&data);
        if (marker == JPEG_END) {
            return data.offset;
        }
        if (marker >= JPEG_FIRST_SEGMENT && (marker < JPEG_FIRST_RESTART || marker > JPEG_START)) {
            reader_skip(&data, max_u64(reader_u16(&data), sizeof(uint16_t)) - sizeof(uint16_t));
        }
    }
    return bytes.size;
}

static size_t group_4_size(struct span bytes)
{
    uint32_t bits = UINT32_MAX;
    for (size_t index = 0; index < bytes.size; index++) {
        bits = bits << 8 | bytes.data[index];
        for (unsigned shift = 0; shift < 8; shift++) {
            if ((bits >> shift & FAX_END_MASK) == FAX_END_OF_BLOCK) {
                return index + 1;
            }
        }
    }
    return bytes.size;
}

static size_t coded_size(struct pdf_document *document, struct pdf_node image, struct span bytes)
{
    struct pdf_node filter = pdf_list_item(document, pdf_get(document, image, NAME_Filter), 0);
    struct pdf_node parameters = pdf_list_item(document, pdf_get(document, image, NAME_DecodeParms), 0);
    switch (pdf_filter_name(pdf_name(filter))) {
    case NAME_DCTDecode:
        return jpeg_size(bytes);
    case NAME_CCITTFaxDecode:
        return pdf_integer(pdf_get(document, parameters, NAME_K), 0) < 0 ? group_4_size(bytes) : NO_END;
    default:
        return pdf_decoder_measure(document, image, bytes);
    }
}

/* The size of filtered data, which the window then holds; or NO_END. */
static size_t measure(struct pdf_tokens *tokens, struct pdf_node image, bool *is_certain)
{
    struct pdf_document *document = tokens->decoder.document;
    int64_t length = pdf_integer(pdf_get(document, image, NAME_Length), 0);
    *is_certain = true;
    if (length > 0 && (uint64_t)length < PDF_OBJECT_LIMIT / 2 &&
        end_after(tokens, (size_t)length) != NO_END) {
        return (size_t)length;
    }
    /* Most images are tiny, and each attempt costs as much as it is given. */
    for (size_t reach = 256; !context_stopped(document->context); reach *= 4) {
        struct span bytes = span_first(rest_of(tokens, reach), reach);
        size_t size = pdf_spend(document, bytes.size) ? coded_size(document, image, bytes) : NO_END;
        if (size < bytes.size && end_after(tokens, size) != NO_END) {
            return size;
        }
        if (size != reach || reach >= PDF_OBJECT_LIMIT / 4) {
            break;
        }
    }
    *is_certain = false;
    return search_for_end(tokens);
}

static const char *pass_end(struct pdf_tokens *tokens)
{
    size_t end = end_after(tokens, 0);
    size_t size = end == NO_END ? search_for_end(tokens) : end - 2;
    if (size == NO_END) {
        return "an inline image's data is not followed by EI";
    }
    tokens->lexer.position += size + 2;
    return NULL;
}

static void check_data(struct pdf_document *document, struct pdf_inline_image *image, struct span data)
{
    struct source storage;
    struct pdf_decoder decoder;
    pdf_decoder_open_inline(&decoder, document, image->node, reader_in_memory(&storage, data));
    pdf_check_image_data(&decoder);
}

const char *pdf_read_inline_image(struct pdf_tokens *tokens, struct pdf_node resources, uint64_t *checked)
{
    struct pdf_document *document = tokens->decoder.document;
    struct pdf_inline_image image;
    const char *fault = pdf_read_inline_parameters(tokens, resources, &image);
    if (fault) {
        return fault;
    }
    /* One byte of white space follows ID, though some writers end that line with two. */
    bool is_filtered = pdf_list_count(pdf_get(document, image.node, NAME_Filter)) > 0;
    skip_bytes(tokens, is_filtered && span_starts_with(rest_of(tokens, 2), SPAN("\r\n")) ? 2 : 1);
    if (!is_filtered) {
        uint64_t row_size = min_u64(pdf_image_row_size(document, image.node), UINT32_MAX);
        skip_bytes(tokens, row_size * pdf_image_dimension(document, image.node, NAME_Height));
        return pass_end(tokens);
    }
    bool is_certain;
    size_t size = measure(tokens, image.node, &is_certain);
    if (size == NO_END) {
        return "an inline image's data is not followed by EI";
    }
    struct span data = span_first(rest_of(tokens, size), size);
    uint64_t position = tokens->passed + tokens->lexer.position;
    if (position > *checked) {
        *checked = position;
        /* The white space before EI is no part of the data. */
        check_data(document, &image,
                   span_first(data, size - (!is_certain && size && pdf_is_space(data.data[size - 1]))));
    }
    tokens->lexer.position += data.size;
    return pass_end(tokens);
}
