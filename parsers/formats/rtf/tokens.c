#include "parsers/formats/rtf/tokens.h"

#include "parsers/shared/markup/prolog.h"

#define LONGEST_NAME 32
#define LONGEST_NUMBER 10
/* With its backslash, a minus sign and the space that ends it. */
#define LONGEST_WORD (LONGEST_NAME + LONGEST_NUMBER + 3)

/* These take what starts `bytes`, and return its length. */
static size_t take_word(struct span bytes, struct rtf_token *token)
{
    size_t length = 1;
    while (length < bytes.size && length <= LONGEST_NAME && markup_is_letter(bytes.data[length])) {
        length++;
    }
    token->kind = RTF_TOKEN_WORD;
    token->text = span_of(bytes.data + 1, length - 1);
    bool is_negative = length < bytes.size && bytes.data[length] == '-';
    length += is_negative;
    size_t end = min_u64(bytes.size, length + LONGEST_NUMBER);
    int64_t number = 0;
    for (; length < end && ascii_is_digit(bytes.data[length]); length++) {
        number = number * 10 + (bytes.data[length] - '0');
    }
    token->number = is_negative ? -number : number;
    return length + (length < bytes.size && bytes.data[length] == ' ');
}

static size_t take_symbol(struct span bytes, struct rtf_token *token)
{
    uint8_t symbol = bytes.size > 1 ? bytes.data[1] : 0;
    token->number = symbol;
    if (symbol != '\'') {
        bool is_escape = symbol == '{' || symbol == '}' || symbol == '\\';
        token->kind = is_escape ? RTF_TOKEN_CHARACTER : RTF_TOKEN_SYMBOL;
        return symbol ? 2 : 1;
    }
    if (bytes.size < 4 || markup_hex_digit(bytes.data[2]) < 0 || markup_hex_digit(bytes.data[3]) < 0) {
        token->kind = RTF_TOKEN_BAD_ESCAPE;
        return 2;
    }
    token->kind = RTF_TOKEN_CHARACTER;
    token->number = markup_hex_digit(bytes.data[2]) * 16 + markup_hex_digit(bytes.data[3]);
    return 4;
}

static size_t take_text(struct span bytes, struct rtf_token *token)
{
    static const bool is_markup[256] = {['{'] = true, ['}'] = true, ['\\'] = true};
    size_t length = 0;
    while (length < bytes.size && !is_markup[bytes.data[length]]) {
        length++;
    }
    token->kind = RTF_TOKEN_TEXT;
    token->text = span_first(bytes, length);
    return length;
}

struct rtf_token rtf_next_token(struct reader *file)
{
    struct rtf_token token = {.kind = RTF_TOKEN_END, .offset = file->offset};
    struct span bytes = reader_peek_some(file, LONGEST_WORD);
    if (bytes.size == 0) {
        return token;
    }
    size_t length = 1;
    if (bytes.data[0] == '{') {
        token.kind = RTF_TOKEN_OPEN;
    } else if (bytes.data[0] == '}') {
        token.kind = RTF_TOKEN_CLOSE;
    } else if (bytes.data[0] != '\\') {
        length = take_text(bytes, &token);
    } else if (bytes.size > 1 && markup_is_letter(bytes.data[1])) {
        length = take_word(bytes, &token);
    } else {
        length = take_symbol(bytes, &token);
    }
    reader_skip(file, length);
    return token;
}
