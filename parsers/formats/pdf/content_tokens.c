#include "parsers/formats/pdf/content_tokens.h"

#define LEAST_REFILL (32 * KIB)

void pdf_tokens_open(struct pdf_tokens *tokens, struct pdf_document *document, struct pdf_node stream)
{
    *tokens =
        (struct pdf_tokens){.lexer.text = SPAN(""), .window = tokens->window, .capacity = tokens->capacity};
    pdf_decoder_open(&tokens->decoder, document, stream);
}

void pdf_tokens_refill(struct pdf_tokens *tokens)
{
    struct context *context = tokens->decoder.document->context;
    struct pdf_lexer *lexer = &tokens->lexer;
    size_t start = lexer->position;
    size_t size = lexer->text.size - start;
    size_t wanted = size + max_u64(size, LEAST_REFILL);
    uint8_t *window = NULL;
    if (size >= PDF_OBJECT_LIMIT) {
        limit_exceeded(context, NO_OFFSET, "a token of a content stream is longer than %zu MiB",
                       PDF_OBJECT_LIMIT / MIB);
    } else {
        window = arena_reserve(context, tokens->window, &tokens->capacity, wanted, 1);
    }
    tokens->passed += start;
    lexer->position = 0;
    if (!window) {
        lexer->text = SPAN("");
        tokens->has_ended = true;
        return;
    }
    tokens->window = memmove(window, window + start, size);
    while (size < wanted && !tokens->has_ended) {
        if (tokens->piece.size == 0) {
            tokens->piece = pdf_decoder_next(&tokens->decoder);
        }
        struct span part = span_first(tokens->piece, wanted - size);
        memcpy(window + size, part.data, part.size);
        size += part.size;
        tokens->piece = span_from(tokens->piece, part.size);
        tokens->has_ended = part.size == 0;
    }
    lexer->text = span_of(window, size);
}
