/* A cursor over a page's text. Nothing is copied but names, and what the caller asks to capture, so a token
 * may be of any length. */
#ifndef ASSAY_PARSERS_FORMATS_HTML_LEXER_H
#define ASSAY_PARSERS_FORMATS_HTML_LEXER_H

#include "parsers/formats/html/rules.h"
#include "parsers/shared/markup/text.h"

#define HTML_END (-1)
#define HTML_CAPTURE_LIMIT (4 * KIB)

/* Padded with zeros, and cut to fit. */
struct html_name {
    char text[32];
};

struct html_lexer {
    struct markup_text text;
    struct span window;
    size_t cursor;
    uint64_t token; /* the position at which the present tag or text started */
    struct buffer *capture;
    size_t captured; /* in the window, up to here */
    size_t counted;  /* in the window, up to here, for `line_ends` */
    uint64_t line_ends;
    bool after_carriage_return;
};

/* Returns false if fewer than `least` bytes remain. */
bool html_refill(struct html_lexer *lexer, size_t least);

/* The byte so far past the cursor, or HTML_END. */
static inline int html_peek(struct html_lexer *lexer, size_t ahead)
{
    if (__builtin_expect(lexer->window.size - lexer->cursor <= ahead, 0) && !html_refill(lexer, ahead + 1)) {
        return HTML_END;
    }
    return lexer->window.data[lexer->cursor + ahead];
}

/* Passes over bytes that were peeked. */
static inline void html_advance(struct html_lexer *lexer, size_t count)
{
    lexer->cursor += count;
}

static inline void html_mark_token(struct html_lexer *lexer)
{
    lexer->token = lexer->text.position + lexer->cursor;
}

/* Returns the next byte. */
static inline int html_skip_spaces(struct html_lexer *lexer)
{
    int byte = html_peek(lexer, 0);
    for (; markup_is_space(byte); byte = html_peek(lexer, 0)) {
        html_advance(lexer, 1);
    }
    return byte;
}

static inline bool html_is_name_byte(int byte)
{
    return markup_is_letter(byte) || ascii_is_digit(byte) || byte == '-' || byte == '.' || byte == '_' ||
           byte == ':';
}

/* Moves to the next of either byte and returns it, or HTML_END. */
int html_seek(struct html_lexer *lexer, uint8_t first, uint8_t second);

/* Whether the word, which is in lower case, comes next in any case. */
bool html_looks_at(struct html_lexer *lexer, const char *word);
bool html_accept(struct html_lexer *lexer, const char *word);

/* Moves past the next `end`, which is not a letter at first. Returns false if there is none. */
bool html_skip_past(struct html_lexer *lexer, const char *end);

void html_read_name(struct html_lexer *lexer, struct html_name *name, bool folds_case);

/* What is passed over between these calls replaces the buffer's content, up to HTML_CAPTURE_LIMIT. */
void html_begin_capture(struct html_lexer *lexer, struct buffer *buffer);
void html_end_capture(struct html_lexer *lexer);

uint64_t html_line(struct html_lexer *lexer);

/* A finding at the present token, whose message starts with the line. */
void html_report(struct html_lexer *lexer, enum html_rule rule, const char *format, ...)
    __attribute__((format(printf, 3, 4), cold));

#endif
