/* What stands between BI and ID (ISO 32000-1, tables 93 and 94), as the dictionary of an image XObject. A
 * page may hold millions of these, so their values stay out of the document's pool. */
#include "parsers/formats/pdf/checks.h"
#include "parsers/formats/pdf/inline_images.h"

static uint32_t full_key(uint32_t key)
{
    static const uint32_t keys[][2] = {
        {NAME_W, NAME_Width},       {NAME_H, NAME_Height}, {NAME_BPC, NAME_BitsPerComponent},
        {NAME_CS, NAME_ColorSpace}, {NAME_F, NAME_Filter}, {NAME_DP, NAME_DecodeParms},
        {NAME_IM, NAME_ImageMask},  {NAME_L, NAME_Length},
    };
    for (size_t index = 0; index < COUNT_OF(keys); index++) {
        if (keys[index][0] == key) {
            return keys[index][1];
        }
    }
    return key;
}

static struct pdf_value simple_value(const struct pdf_document *document, const struct pdf_token *token)
{
    switch (token->kind) {
    case TOKEN_INTEGER:
    case TOKEN_REAL: {
        double number = pdf_token_number(token);
        return (struct pdf_value){.type = PDF_INTEGER, .integer = (int64_t)number};
    }
    case TOKEN_NAME:
        return (struct pdf_value){.type = PDF_NAME, .name = pdf_name_find(&document->names, token->text)};
    default:
        return pdf_token_is(token, SPAN("true")) ? (struct pdf_value){.type = PDF_BOOLEAN, .integer = 1}
                                                 : pdf_null;
    }
}

static bool is_opening(const struct pdf_token *token)
{
    return token->kind == TOKEN_ARRAY_OPEN || token->kind == TOKEN_DICTIONARY_OPEN;
}

static bool is_closing(const struct pdf_token *token)
{
    return token->kind == TOKEN_ARRAY_CLOSE || token->kind == TOKEN_DICTIONARY_CLOSE;
}

static bool next_parameter(struct pdf_tokens *tokens, struct pdf_token *token)
{
    pdf_tokens_next(tokens, token);
    return token->kind != TOKEN_END && token->kind != TOKEN_FAULT && !pdf_token_is(token, SPAN("ID"));
}

static void skip_container(struct pdf_tokens *tokens, struct pdf_token *token)
{
    for (uint64_t depth = 1; depth && next_parameter(tokens, token);) {
        depth += is_opening(token);
        depth -= is_closing(token);
    }
}

/* Reads up to the container's end, or ID, which it leaves in `token`. Returns whether all keys have values.
 */
static bool read_container(struct pdf_tokens *tokens, struct pdf_inline_image *image,
                           struct pdf_value *container, struct pdf_token *token)
{
    const struct pdf_document *document = tokens->decoder.document;
    container->items = image->containers[image->container_count++];
    while (next_parameter(tokens, token) && !is_closing(token)) {
        uint32_t key = NAME_NONE;
        if (container->type == PDF_DICTIONARY) {
            bool is_name = token->kind == TOKEN_NAME;
            key = is_name ? full_key(pdf_name_find(&document->names, token->text)) : NAME_NONE;
            if (!is_name || !next_parameter(tokens, token) || is_closing(token)) {
                return false;
            }
        }
        struct pdf_value value = simple_value(document, token);
        if (is_opening(token)) {
            if (image->container_count == INLINE_CONTAINERS_KEPT) {
                skip_container(tokens, token);
            } else {
                value =
                    (struct pdf_value){.type = token->kind == TOKEN_ARRAY_OPEN ? PDF_ARRAY : PDF_DICTIONARY};
                if (!read_container(tokens, image, &value, token)) {
                    return false;
                }
            }
            if (!is_closing(token)) {
                return false;
            }
        }
        value.key = key & PDF_KEY_MASK;
        if (container->count < INLINE_ITEMS_KEPT) {
            container->items[container->count++] = value;
        }
    }
    return true;
}

static void resolve_color_space(const struct pdf_document *document, struct pdf_node resources,
                                struct pdf_value *dictionary)
{
    for (uint32_t index = 0; index < dictionary->count; index++) {
        struct pdf_value *item = &dictionary->items[index];
        if (item->key == NAME_ColorSpace && item->type == PDF_NAME &&
            !pdf_family_component_count(item->name)) {
            *item = *pdf_get(document, pdf_get(document, resources, NAME_ColorSpace), item->name).value;
            item->key = NAME_ColorSpace;
        }
    }
}

const char *pdf_read_inline_parameters(struct pdf_tokens *tokens, struct pdf_node resources,
                                       struct pdf_inline_image *image)
{
    const struct pdf_document *document = tokens->decoder.document;
    image->container_count = 0;
    image->stream = (struct pdf_stream){.dictionary.type = PDF_DICTIONARY, .state = STREAM_SOUND};
    image->value = (struct pdf_value){.type = PDF_STREAM, .stream = &image->stream};
    image->node = (struct pdf_node){&image->value, tokens->decoder.node.owner};
    struct pdf_token token;
    if (!read_container(tokens, image, &image->stream.dictionary, &token) ||
        !pdf_token_is(&token, SPAN("ID"))) {
        return "BI is not followed by pairs of keys and values, then ID";
    }
    resolve_color_space(document, resources, &image->stream.dictionary);
    bool has_size = pdf_image_dimension(document, image->node, NAME_Width) &&
                    pdf_image_dimension(document, image->node, NAME_Height);
    return has_size ? NULL : "an inline image has no width or no height";
}
