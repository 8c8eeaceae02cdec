/* The tokens of a content stream, read through a window on its decoder. A token lives until the next call. */
#ifndef ASSAY_PARSERS_FORMATS_PDF_CONTENT_TOKENS_H
#define ASSAY_PARSERS_FORMATS_PDF_CONTENT_TOKENS_H

#include "parsers/formats/pdf/decoder.h"
#include "parsers/formats/pdf/lexer.h"

struct pdf_tokens {
    struct pdf_decoder decoder;
    struct pdf_lexer lexer;
    struct span piece; /* decoded, but not yet in the window */
    bool has_ended;    /* the window holds all that is left */
    uint64_t passed;   /* bytes before the window */
    uint8_t *window;   /* a block of the arena, kept from one stream to the next */
    size_t capacity;
};

void pdf_tokens_open(struct pdf_tokens *tokens, struct pdf_document *document, struct pdf_node stream);

/* Drops what the lexer has passed, and at least doubles the rest if the stream has that much. */
void pdf_tokens_refill(struct pdf_tokens *tokens);

static inline void pdf_tokens_next(struct pdf_tokens *tokens, struct pdf_token *token)
{
    struct pdf_lexer *lexer = &tokens->lexer;
    for (;;) {
        size_t position = lexer->position;
        unsigned slips = lexer->slips;
        pdf_lex(lexer, token);
        if (lexer->position + 1 < lexer->text.size || tokens->has_ended) {
            return;
        }
        *lexer = (struct pdf_lexer){.text = lexer->text, .position = position, .slips = slips};
        pdf_tokens_refill(tokens);
    }
}

#endif
