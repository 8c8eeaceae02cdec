/* Inline images (ISO 32000-1, 8.9.7). Their data has no length, so its end is computed where it has no
 * filter, and is else the first EI that text follows. */
#include "parsers/formats/pdf/checks.h"
#include "parsers/formats/pdf/content_tokens.h"

/* How much text must follow an EI that stands alone, and one that touches the data. */
#define TEXT_AFTER_SPACED 6
#define TEXT_AFTER_JOINED 14

struct inline_image {
    int64_t width;
    int64_t height;
    int64_t bits;
    int64_t length;
    unsigned components;
    bool is_filtered;
    uint32_t first_filter;
};

static unsigned components_of(const struct pdf_document *document, struct pdf_node resources, uint32_t name)
{
    unsigned count = pdf_family_component_count(name);
    return count ? count
                 : pdf_component_count(
                       document, pdf_get(document, pdf_get(document, resources, NAME_ColorSpace), name));
}

static void note_number(struct inline_image *image, uint32_t key, int64_t value)
{
    value = value > 0 && value <= INT32_MAX ? value : 0;
    if (key == NAME_W || key == NAME_Width) {
        image->width = value;
    } else if (key == NAME_H || key == NAME_Height) {
        image->height = value;
    } else if (key == NAME_BPC || key == NAME_BitsPerComponent) {
        image->bits = value;
    } else if (key == NAME_L || key == NAME_Length) {
        image->length = value;
    }
}

/* Table 93. Of an array, only the first name counts. */
static const char *read_parameters(struct pdf_tokens *tokens, struct pdf_node resources,
                                   struct inline_image *image)
{
    const struct pdf_document *document = tokens->decoder.document;
    uint32_t key = NAME_NONE;
    bool expects_key = true;
    int64_t depth = 0;
    struct pdf_token token;
    for (pdf_tokens_next(tokens, &token); !pdf_token_is(&token, SPAN("ID"));
         pdf_tokens_next(tokens, &token)) {
        uint32_t name = token.kind == TOKEN_NAME ? pdf_name_find(&document->names, token.text) : NAME_NONE;
        if (token.kind == TOKEN_END || token.kind == TOKEN_FAULT ||
            (expects_key && token.kind != TOKEN_NAME)) {
            return "BI is not followed by pairs of keys and values, then ID";
        }
        if (expects_key) {
            key = name;
            expects_key = false;
            continue;
        }
        depth += token.kind == TOKEN_ARRAY_OPEN || token.kind == TOKEN_DICTIONARY_OPEN;
        depth -= token.kind == TOKEN_ARRAY_CLOSE || token.kind == TOKEN_DICTIONARY_CLOSE;
        expects_key = depth <= 0;
        if ((token.kind == TOKEN_INTEGER || token.kind == TOKEN_REAL) && depth == 0) {
            note_number(image, key, (int64_t)pdf_token_number(&token));
        } else if (token.kind == TOKEN_NAME && (key == NAME_F || key == NAME_Filter)) {
            image->is_filtered = true;
            image->first_filter = pdf_filter_name(name);
            key = NAME_NONE;
        } else if (token.kind == TOKEN_NAME && (key == NAME_CS || key == NAME_ColorSpace)) {
            image->components = components_of(document, resources, name);
            key = NAME_NONE;
        }
    }
    return image->width && image->height ? NULL : "an inline image has no width or no height";
}

/* What is left in the window: at least `least` bytes, unless the stream ends. */
static struct span rest_of(struct pdf_tokens *tokens, size_t least)
{
    if (tokens->lexer.text.size - tokens->lexer.position < least && !tokens->has_ended) {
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

/* Moves to the byte before the next `needle`, which is never the first byte. */
static bool skip_to(struct pdf_tokens *tokens, struct span needle)
{
    for (struct span rest; (rest = rest_of(tokens, needle.size + 1)).size > needle.size;) {
        size_t index = span_find(span_from(rest, 1), needle);
        bool is_found = index < rest.size - 1;
        tokens->lexer.position += is_found ? index : rest.size - needle.size;
        if (is_found) {
            return true;
        }
    }
    return false;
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

static bool skip_past_end(struct pdf_tokens *tokens)
{
    while (skip_to(tokens, SPAN("EI"))) {
        struct span rest = rest_of(tokens, TEXT_AFTER_JOINED + 3);
        struct span after = span_first(span_from(rest, 3),
                                       pdf_is_space(rest.data[0]) ? TEXT_AFTER_SPACED : TEXT_AFTER_JOINED);
        if (after.size == 0 || (pdf_character_classes[after.data[0]] != PDF_REGULAR && is_text(after))) {
            tokens->lexer.position += 3;
            return true;
        }
        tokens->lexer.position++;
    }
    return false;
}

const char *pdf_skip_inline_image(struct pdf_tokens *tokens, struct pdf_node resources)
{
    struct inline_image image = {.bits = 1, .components = 1};
    const char *fault = read_parameters(tokens, resources, &image);
    if (fault) {
        return fault;
    }
    /* One byte of white space follows ID, so each skip ends on the data's last byte. */
    if (image.first_filter == NAME_ASCII85Decode) {
        skip_to(tokens, SPAN("~"));
    } else if (image.is_filtered) {
        skip_bytes(tokens, (uint64_t)image.length);
    } else if (pdf_is_sample_size(image.bits)) {
        uint64_t row_size = ((uint64_t)(image.width * image.bits) * image.components + 7) / 8;
        skip_bytes(tokens, min_u64(row_size, UINT32_MAX) * (uint64_t)image.height);
    }
    return skip_past_end(tokens) ? NULL : "an inline image's data is not followed by EI";
}
