#include "parsers/formats/pdf/lexer.h"

#define MOST_DIGITS_VALUE 100000000000000000LL

/* Tables 1 and 2. */
const uint8_t pdf_character_classes[256] = {
    [0] = PDF_SPACE,       ['\t'] = PDF_SPACE,    ['\n'] = PDF_SPACE,    ['\f'] = PDF_SPACE,
    ['\r'] = PDF_SPACE,    [' '] = PDF_SPACE,     ['('] = PDF_DELIMITER, [')'] = PDF_DELIMITER,
    ['<'] = PDF_DELIMITER, ['>'] = PDF_DELIMITER, ['['] = PDF_DELIMITER, [']'] = PDF_DELIMITER,
    ['{'] = PDF_DELIMITER, ['}'] = PDF_DELIMITER, ['/'] = PDF_DELIMITER, ['%'] = PDF_DELIMITER,
};

static size_t end_of_comment(struct span text, size_t position)
{
    while (position < text.size && text.data[position] != '\n' && text.data[position] != '\r') {
        position++;
    }
    return position;
}

static void note_zero_run(struct pdf_lexer *lexer, size_t start, size_t end)
{
    static const uint8_t zeros[PDF_SECTOR_SIZE];
    struct span run = span_of(lexer->text.data + start, end - start);
    if (run.size >= sizeof zeros && end < lexer->text.size &&
        span_find(run, span_of(zeros, sizeof zeros)) < run.size) {
        lexer->slips |= SLIP_ZERO_RUN;
    }
}

static inline void skip_space(struct pdf_lexer *lexer)
{
    struct span text = lexer->text;
    size_t position = lexer->position;
    while (position < text.size) {
        if (pdf_is_space(text.data[position])) {
            position++;
        } else if (text.data[position] == '%') {
            position = end_of_comment(text, position);
        } else {
            break;
        }
    }
    if (position - lexer->position >= PDF_SECTOR_SIZE) {
        note_zero_run(lexer, lexer->position, position);
    }
    lexer->position = position;
}

static inline size_t end_of_regular(struct span text, size_t position)
{
    while (position < text.size && pdf_character_classes[text.data[position]] == PDF_REGULAR) {
        position++;
    }
    return position;
}

/* The token's text is [start, end), and `closing` more bytes belong to it. */
static inline void finish(struct pdf_lexer *lexer, struct pdf_token *token, enum pdf_token_kind kind,
                          size_t start, size_t end, size_t closing)
{
    token->kind = kind;
    token->text = span_of(lexer->text.data + start, end - start);
    lexer->position = end + closing;
}

static void fail(struct pdf_lexer *lexer, struct pdf_token *token, size_t position, const char *fault)
{
    finish(lexer, token, TOKEN_FAULT, position, position, 0);
    lexer->fault = lexer->fault ? lexer->fault : fault;
}

static bool is_number_character(uint8_t byte)
{
    return ascii_is_digit(byte) || byte == '.' || byte == '-' || byte == '+';
}

/* Readers take the start of "1.5-3" or "--2", and split "0cm" in two. */
static void finish_odd_number(struct pdf_lexer *lexer, struct pdf_token *token, bool has_digits)
{
    size_t position = lexer->position;
    for (; position < lexer->text.size && is_number_character(lexer->text.data[position]); position++) {
        has_digits |= ascii_is_digit(lexer->text.data[position]);
    }
    if (has_digits) {
        lexer->slips |= position > lexer->position ? SLIP_NUMBER : SLIP_JOINED_TOKENS;
        lexer->position = position;
    } else {
        fail(lexer, token, position, "a number has no digit");
    }
}

/* 7.3.3. An integer too large for us counts as a real. */
static inline void lex_number(struct pdf_lexer *lexer, struct pdf_token *token)
{
    struct span text = lexer->text;
    size_t start = lexer->position;
    bool is_negative = text.data[start] == '-';
    size_t first_digit = start + (is_negative || text.data[start] == '+');
    size_t position = first_digit;
    enum pdf_token_kind kind = TOKEN_INTEGER;
    int64_t digits = 0;
    unsigned decimals = 0;
    for (; position < text.size && ascii_is_digit(text.data[position]); position++) {
        if (digits < MOST_DIGITS_VALUE) {
            digits = digits * 10 + (text.data[position] - '0');
        } else {
            kind = TOKEN_REAL;
        }
    }
    if (position < text.size && text.data[position] == '.') {
        kind = TOKEN_REAL;
        first_digit++;
        for (position++; position < text.size && ascii_is_digit(text.data[position]); position++) {
            if (digits < MOST_DIGITS_VALUE) {
                digits = digits * 10 + (text.data[position] - '0');
                decimals++;
            }
        }
    }

    token->integer = is_negative ? -digits : digits;
    token->decimals = decimals;
    finish(lexer, token, kind, start, position, 0);
    if (position == first_digit ||
        (position < text.size && pdf_character_classes[text.data[position]] == PDF_REGULAR)) {
        finish_odd_number(lexer, token, position > first_digit);
    }
}

/* 7.3.4.2. */
static void lex_string(struct pdf_lexer *lexer, struct pdf_token *token)
{
    struct span text = lexer->text;
    size_t start = lexer->position + 1;
    size_t depth = 1;
    for (size_t position = start; position < text.size; position++) {
        uint8_t byte = text.data[position];
        if (byte == '\\') {
            position++;
        } else if (byte == '(') {
            depth++;
        } else if (byte == ')' && --depth == 0) {
            finish(lexer, token, TOKEN_STRING, start, position, 1);
            return;
        }
    }
    fail(lexer, token, text.size, "a string has no closing parenthesis");
}

/* 7.3.4.3. */
static void lex_hex_string(struct pdf_lexer *lexer, struct pdf_token *token)
{
    struct span text = lexer->text;
    size_t start = lexer->position + 1;
    size_t position = start;
    while (position < text.size &&
           (pdf_hex_digit(text.data[position]) >= 0 || pdf_is_space(text.data[position]))) {
        position++;
    }
    if (position == text.size) {
        fail(lexer, token, position, "a hexadecimal string has no closing >");
    } else if (text.data[position] != '>') {
        fail(lexer, token, position, "a hexadecimal string holds a character that is no digit");
    } else {
        note_zero_run(lexer, start, position);
        finish(lexer, token, TOKEN_HEX_STRING, start, position, 1);
    }
}

static void lex_delimited(struct pdf_lexer *lexer, struct pdf_token *token)
{
    struct span text = lexer->text;
    size_t start = lexer->position;
    uint8_t byte = text.data[start];
    bool is_doubled = start + 1 < text.size && text.data[start + 1] == byte;
    if (byte == '/') {
        finish(lexer, token, TOKEN_NAME, start + 1, end_of_regular(text, start + 1), 0);
    } else if (byte == '(') {
        lex_string(lexer, token);
    } else if (byte == '[' || byte == ']') {
        finish(lexer, token, byte == '[' ? TOKEN_ARRAY_OPEN : TOKEN_ARRAY_CLOSE, start, start + 1, 0);
    } else if (is_doubled && (byte == '<' || byte == '>')) {
        finish(lexer, token, byte == '<' ? TOKEN_DICTIONARY_OPEN : TOKEN_DICTIONARY_CLOSE, start, start + 2,
               0);
    } else if (byte == '<') {
        lex_hex_string(lexer, token);
    } else {
        fail(lexer, token, start,
             byte == ')' ? "a parenthesis closes no string" : "a delimiter is out of place");
    }
}

void pdf_lex(struct pdf_lexer *lexer, struct pdf_token *token)
{
    skip_space(lexer);
    size_t start = lexer->position;
    if (start == lexer->text.size) {
        finish(lexer, token, TOKEN_END, start, start, 0);
    } else if (is_number_character(lexer->text.data[start])) {
        lex_number(lexer, token);
    } else if (pdf_character_classes[lexer->text.data[start]] == PDF_DELIMITER) {
        lex_delimited(lexer, token);
    } else {
        finish(lexer, token, TOKEN_KEYWORD, start, end_of_regular(lexer->text, start), 0);
    }
}

bool pdf_lex_keyword(struct pdf_lexer *lexer, struct span keyword)
{
    skip_space(lexer);
    bool is_there = span_starts_with(span_from(lexer->text, lexer->position), keyword);
    lexer->position += is_there ? keyword.size : 0;
    return is_there;
}

bool pdf_lex_unsigned(struct pdf_lexer *lexer, uint64_t *value)
{
    skip_space(lexer);
    struct span text = lexer->text;
    size_t position = lexer->position;
    uint64_t digits = 0;
    for (; position < text.size && ascii_is_digit(text.data[position]); position++) {
        digits = digits < MOST_DIGITS_VALUE ? digits * 10 + (text.data[position] - '0') : digits;
    }
    bool is_there = position > lexer->position;
    lexer->position = position;
    *value = digits;
    return is_there;
}

double pdf_token_number(const struct pdf_token *token)
{
    double divisor = 1;
    for (unsigned index = 0; index < token->decimals; index++) {
        divisor *= 10;
    }
    return (double)token->integer / divisor;
}

/* 7.3.5. Before PDF 1.2 the number sign was an ordinary character. */
struct span pdf_token_name(struct pdf_lexer *lexer, const struct pdf_token *token,
                           uint8_t room[PDF_NAME_KEPT])
{
    struct span text = token->text;
    if (!memchr(text.data, '#', text.size)) {
        return span_first(text, PDF_NAME_KEPT);
    }
    size_t size = 0;
    for (size_t index = 0; index < text.size && size < PDF_NAME_KEPT; index++) {
        uint8_t byte = text.data[index];
        if (byte == '#') {
            int high = index + 2 < text.size ? pdf_hex_digit(text.data[index + 1]) : -1;
            int low = high >= 0 ? pdf_hex_digit(text.data[index + 2]) : -1;
            if (low >= 0 && high + low > 0) {
                byte = (uint8_t)(high << 4 | low);
                index += 2;
            } else {
                lexer->slips |= SLIP_NAME_ESCAPE;
            }
        }
        room[size++] = byte;
    }
    return span_of(room, size);
}

static size_t decode_hex_string(struct span text, uint8_t *room, size_t capacity)
{
    size_t digits = 0;
    for (size_t index = 0; index < text.size && digits / 2 < capacity; index++) {
        int digit = pdf_hex_digit(text.data[index]);
        if (digit >= 0) {
            room[digits / 2] = (uint8_t)(digits % 2 ? room[digits / 2] | digit : digit << 4);
            digits++;
        }
    }
    return (digits + 1) / 2;
}

static void skip_line_feed(struct span text, size_t *index)
{
    *index += *index < text.size && text.data[*index] == '\n';
}

/* Table 3. Consumes what follows a backslash, and returns its byte, or -1 for a continued line. */
static int decode_escape(struct span text, size_t *index)
{
    static const uint8_t controls[256] = {
        ['n'] = '\n', ['r'] = '\r', ['t'] = '\t', ['b'] = '\b', ['f'] = '\f'};
    size_t start = *index;
    int code = 0;
    for (; *index < min_u64(start + 3, text.size) && (text.data[*index] & 0xF8) == '0'; ++*index) {
        code = code * 8 + (text.data[*index] - '0');
    }
    if (*index > start) {
        return code & 0xFF;
    }
    uint8_t byte = text.data[(*index)++];
    if (byte == '\r') {
        skip_line_feed(text, index);
    }
    if (byte == '\r' || byte == '\n') {
        return -1;
    }
    return controls[byte] ? controls[byte] : byte;
}

size_t pdf_token_string(const struct pdf_token *token, uint8_t *room, size_t capacity)
{
    struct span text = token->text;
    if (token->kind == TOKEN_HEX_STRING) {
        return decode_hex_string(text, room, capacity);
    }
    size_t size = 0;
    for (size_t index = 0; index < text.size && size < capacity;) {
        int byte = text.data[index++];
        if (byte == '\\') {
            byte = decode_escape(text, &index);
        } else if (byte == '\r') {
            skip_line_feed(text, &index);
            byte = '\n';
        }
        if (byte >= 0) {
            room[size++] = (uint8_t)byte;
        }
    }
    return size;
}
