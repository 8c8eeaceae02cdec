#include "parsers/formats/json/syntax.h"

#define EACH_BYTE(value) (UINT64_C(0x0101010101010101) * (value))

struct json_parser {
    struct markup_text *text;
    struct json_syntax *syntax;
    struct span window; /* starts at the text's position */
    size_t used;
    size_t depth;
    uint8_t *in_object; /* a bit for each level */
};

static int refill(struct json_parser *parser)
{
    markup_text_skip(parser->text, parser->used);
    parser->used = 0;
    parser->window = markup_text_peek(parser->text, 1);
    return parser->window.size ? parser->window.data[0] : JSON_END;
}

static inline int peek(struct json_parser *parser)
{
    return parser->used < parser->window.size ? parser->window.data[parser->used] : refill(parser);
}

static inline bool accept(struct json_parser *parser, int byte)
{
    bool is_next = peek(parser) == byte;
    parser->used += is_next;
    return is_next;
}

static uint64_t position_of(const struct json_parser *parser)
{
    return parser->text->position + parser->used;
}

/* Notes the first fault, and returns false. */
static bool fail(struct json_parser *parser, const char *expected)
{
    struct json_syntax *syntax = parser->syntax;
    if (!syntax->expected) {
        syntax->expected = expected;
        syntax->found = peek(parser);
        syntax->position = position_of(parser);
    }
    return false;
}

static void note_addition(struct json_parser *parser, const char *addition)
{
    if (!parser->syntax->addition) {
        parser->syntax->addition = addition;
        parser->syntax->addition_line = parser->syntax->line;
    }
}

/* After its first slash. */
static bool skip_comment(struct json_parser *parser)
{
    bool is_block = accept(parser, '*');
    if (!is_block && !accept(parser, '/')) {
        return fail(parser, "the start of a comment");
    }
    note_addition(parser, "a comment");
    for (int byte; (byte = peek(parser)) != JSON_END;) {
        if (!is_block && (byte == '\n' || byte == '\r')) {
            return true;
        }
        parser->used++;
        parser->syntax->line += byte == '\n';
        if (is_block && byte == '*' && accept(parser, '/')) {
            return true;
        }
    }
    return !is_block || fail(parser, "the end of a comment");
}

/* Returns the byte that follows, or JSON_END, which it also does after a broken comment. */
static inline int skip_space(struct json_parser *parser)
{
    for (;;) {
        int byte = peek(parser);
        if (byte != '/' && !markup_is_space(byte)) {
            return byte;
        }
        parser->used++;
        parser->syntax->line += byte == '\n';
        if (byte == '/' && !skip_comment(parser)) {
            return JSON_END;
        }
    }
}

/* Passes over what is at hand up to a quote, a backslash or a control, eight bytes at a time. */
static inline void skip_unescaped(struct json_parser *parser)
{
    size_t used = parser->used;
    for (; parser->window.size - used >= sizeof(uint64_t); used += sizeof(uint64_t)) {
        uint64_t word = load_le64(parser->window.data + used);
        uint64_t borrows = ((word ^ EACH_BYTE('"')) - EACH_BYTE(1)) |
                           ((word ^ EACH_BYTE('\\')) - EACH_BYTE(1)) | (word - EACH_BYTE(' '));
        uint64_t stops = borrows & ~word & EACH_BYTE(0x80);
        if (stops) {
            used += (size_t)__builtin_ctzll(stops) / 8;
            break;
        }
    }
    parser->used = used;
}

static bool read_escape(struct json_parser *parser)
{
    int byte = peek(parser);
    if (byte <= 0 || !strchr("\"\\/bfnrtu", byte)) {
        return fail(parser, "an escape");
    }
    parser->used++;
    for (unsigned digits = byte == 'u' ? 4 : 0; digits; digits--) {
        if (markup_hex_digit(peek(parser)) < 0) {
            return fail(parser, "a hexadecimal digit");
        }
        parser->used++;
    }
    return true;
}

/* After its opening quote. */
static bool read_string(struct json_parser *parser)
{
    for (;;) {
        skip_unescaped(parser);
        int byte = peek(parser);
        if (byte < ' ') {
            return fail(parser, "the rest of a string");
        }
        parser->used++;
        if (byte == '"') {
            return true;
        }
        if (byte == '\\' && !read_escape(parser)) {
            return false;
        }
    }
}

static bool read_word(struct json_parser *parser, const char *word)
{
    for (const char *letter = word; *letter; letter++) {
        if (!accept(parser, *letter)) {
            return fail(parser, word);
        }
    }
    return true;
}

static bool read_not_finite(struct json_parser *parser, const char *word)
{
    note_addition(parser, "a number that is not finite");
    return read_word(parser, word);
}

static bool read_digits(struct json_parser *parser)
{
    if (!ascii_is_digit(peek(parser))) {
        return fail(parser, "a digit");
    }
    while (ascii_is_digit(peek(parser))) {
        parser->used++;
    }
    return true;
}

static bool read_number(struct json_parser *parser)
{
    accept(parser, '-');
    if (peek(parser) == 'I') {
        return read_not_finite(parser, "Infinity");
    }
    if ((!accept(parser, '0') && !read_digits(parser)) || (accept(parser, '.') && !read_digits(parser))) {
        return false;
    }
    if (!accept(parser, 'e') && !accept(parser, 'E')) {
        return true;
    }
    if (!accept(parser, '+')) {
        accept(parser, '-');
    }
    return read_digits(parser);
}

static bool read_scalar(struct json_parser *parser, int first)
{
    switch (first) {
    case '"':
        parser->used++;
        return read_string(parser);
    case 't':
        return read_word(parser, "true");
    case 'f':
        return read_word(parser, "false");
    case 'n':
        return read_word(parser, "null");
    case 'N':
        return read_not_finite(parser, "NaN");
    case 'I':
    case '-':
        return read_number(parser);
    default:
        return ascii_is_digit(first) ? read_number(parser) : fail(parser, "a value");
    }
}

static bool is_in_object(const struct json_parser *parser)
{
    size_t level = parser->depth - 1;
    return parser->in_object[level / 8] >> level % 8 & 1;
}

static int closing_byte(const struct json_parser *parser)
{
    return is_in_object(parser) ? '}' : ']';
}

static bool open_level(struct json_parser *parser, bool is_object)
{
    if (parser->depth == JSON_DEPTH_LIMIT) {
        parser->syntax->is_too_deep = true;
        return false;
    }
    uint8_t *bits = &parser->in_object[parser->depth / 8];
    unsigned bit = 1U << parser->depth % 8;
    *bits = (uint8_t)((bit > 1 ? *bits & (bit - 1) : 0) | (is_object ? bit : 0));
    parser->used++;
    parser->depth++;
    parser->syntax->depth = max_u64(parser->syntax->depth, parser->depth);
    return true;
}

static bool read_name(struct json_parser *parser)
{
    if (!accept(parser, '"')) {
        return fail(parser, "a name in quotes");
    }
    if (!read_string(parser)) {
        return false;
    }
    skip_space(parser);
    return accept(parser, ':') || fail(parser, "a colon");
}

/* After a value: closes the levels that end here, and stops at the next item or at the top. */
static bool close_levels(struct json_parser *parser)
{
    for (; parser->depth; parser->depth--) {
        int closing = closing_byte(parser);
        if (skip_space(parser) == ',') {
            parser->used++;
            if (skip_space(parser) != closing) {
                return true;
            }
            note_addition(parser, "a comma after the last item");
        }
        if (!accept(parser, closing)) {
            return fail(parser, closing == '}' ? "a comma or }" : "a comma or ]");
        }
    }
    return true;
}

static bool read_record(struct json_parser *parser)
{
    do {
        if (parser->depth && is_in_object(parser) && !read_name(parser)) {
            return false;
        }
        int first = skip_space(parser);
        if (first == '{' || first == '[') {
            if (!open_level(parser, first == '{')) {
                return false;
            }
            if (skip_space(parser) != closing_byte(parser)) {
                continue;
            }
        } else if (!read_scalar(parser, first)) {
            return false;
        }
        parser->syntax->values++;
        if (!close_levels(parser)) {
            return false;
        }
    } while (parser->depth && !parser->syntax->expected);
    return !parser->syntax->expected;
}

static const char *kind_of(int first)
{
    if (first == '{') {
        return "object";
    }
    return first == '[' ? "array" : "scalar";
}

void json_read(struct markup_text *text, struct json_syntax *syntax)
{
    uint8_t in_object[JSON_DEPTH_LIMIT / 8];
    struct json_parser parser = {.text = text, .syntax = syntax, .window = SPAN(""), .in_object = in_object};
    *syntax = (struct json_syntax){.line = 1};
    syntax->root = kind_of(skip_space(&parser));
    for (;;) {
        uint64_t start = position_of(&parser);
        uint64_t line = syntax->line;
        if (!read_record(&parser)) {
            return;
        }
        syntax->records++;
        syntax->has_long_record |= syntax->line > line;
        if (!text->converted) {
            OUTLINE(text->context, text->origin + start, position_of(&parser) - start, "value on line %s",
                    GROUPED(line));
        }
        line = syntax->line;
        if (skip_space(&parser) == JSON_END) {
            return;
        }
        if (syntax->line == line) {
            fail(&parser, "the end of the text");
            return;
        }
    }
}
