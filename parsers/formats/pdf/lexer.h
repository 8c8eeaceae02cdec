/* The tokens of PDF (ISO 32000-1, 7.2 and 7.3), for objects and content streams alike. Tokens borrow from the
 * lexer's text. */
#ifndef ASSAY_PARSERS_FORMATS_PDF_LEXER_H
#define ASSAY_PARSERS_FORMATS_PDF_LEXER_H

#include "io/base/span.h"
#include "io/base/unicode.h"

/* Annex C allows a name 127 bytes. Longer ones are told apart by this many. */
#define PDF_NAME_KEPT 1024

/* This many zero bytes in a row are what a lost disk block leaves. */
#define PDF_SECTOR_SIZE 512

enum pdf_token_kind {
    TOKEN_END,
    TOKEN_FAULT, /* see the lexer's `fault` */
    TOKEN_INTEGER,
    TOKEN_REAL,
    TOKEN_NAME,       /* the text lacks the solidus */
    TOKEN_STRING,     /* the text lacks the parentheses */
    TOKEN_HEX_STRING, /* the text lacks the angle brackets */
    TOKEN_KEYWORD,
    TOKEN_ARRAY_OPEN,
    TOKEN_ARRAY_CLOSE,
    TOKEN_DICTIONARY_OPEN,
    TOKEN_DICTIONARY_CLOSE,
};

/* What readers pass over. */
enum pdf_slip {
    SLIP_NUMBER = 1 << 0,
    SLIP_JOINED_TOKENS = 1 << 1,
    SLIP_NAME_ESCAPE = 1 << 2,
    SLIP_DUPLICATE_KEY = 1 << 3,
    SLIP_EMPTY_OBJECT = 1 << 4,
    SLIP_STREAM_KEYWORD = 1 << 5,
    SLIP_ZERO_RUN = 1 << 6,
};

struct pdf_token {
    enum pdf_token_kind kind;
    struct span text;
    int64_t integer; /* of a real: its digits, without the point */
    unsigned decimals;
};

struct pdf_lexer {
    struct span text;
    size_t position;
    const char *fault; /* the first */
    unsigned slips;
};

enum {
    PDF_REGULAR,
    PDF_SPACE,
    PDF_DELIMITER
};
extern const uint8_t pdf_character_classes[256];

static inline bool pdf_is_space(uint8_t byte)
{
    return pdf_character_classes[byte] == PDF_SPACE;
}

/* Or -1. */
static inline int pdf_hex_digit(uint8_t byte)
{
    unsigned letter = (byte | 0x20U) - 'a';
    if (ascii_is_digit(byte)) {
        return byte - '0';
    }
    return letter < 6 ? (int)letter + 10 : -1;
}

static inline bool pdf_token_is(const struct pdf_token *token, struct span keyword)
{
    return token->kind == TOKEN_KEYWORD && span_equals(token->text, keyword);
}

void pdf_lex(struct pdf_lexer *lexer, struct pdf_token *token);

/* Each passes white space and comments, then consumes what it names if that comes next. */
bool pdf_lex_keyword(struct pdf_lexer *lexer, struct span keyword);
bool pdf_lex_unsigned(struct pdf_lexer *lexer, uint64_t *value);

double pdf_token_number(const struct pdf_token *token);

/* A name without its # escapes: the token's own text if it has none, or else a part of `room`. */
struct span pdf_token_name(struct pdf_lexer *lexer, const struct pdf_token *token,
                           uint8_t room[PDF_NAME_KEPT]);

/* Writes at most `capacity` bytes of a string of either kind, and returns how many. */
size_t pdf_token_string(const struct pdf_token *token, uint8_t *room, size_t capacity);

#endif
