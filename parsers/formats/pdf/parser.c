#include "parsers/formats/pdf/parser.h"

#include <stdlib.h>

#define LONGEST_KEPT_NUMBERS 8
#define LARGEST_GENERATION 65535

#define FIRST_WINDOW KIB
#define WINDOW_GROWTH 8

/* A parse that ends nearer than this to the edge of its window may have been misled by the edge. */
#define WINDOW_MARGIN 32

static bool parse_token(struct pdf_parser *parser, const struct pdf_token *token, struct pdf_value *value,
                        unsigned depth);

static bool fail(struct pdf_parser *parser, const char *fault)
{
    parser->lexer.fault = parser->lexer.fault ? parser->lexer.fault : fault;
    return false;
}

static bool fail_at_limit(struct pdf_parser *parser)
{
    return fail(parser, "a limit is passed");
}

static bool push(struct pdf_parser *parser, struct pdf_value value)
{
    struct pdf_document *document = parser->document;
    if (parser->stack_size == PDF_ITEM_LIMIT) {
        limit_exceeded(document->context, NO_OFFSET, "an object holds more than %s values",
                       GROUPED(PDF_ITEM_LIMIT));
        return fail_at_limit(parser);
    }
    if (parser->stack_size == document->stack_capacity) {
        struct pdf_value *stack = arena_reserve(document->context, document->stack, &document->stack_capacity,
                                                parser->stack_size + 1, sizeof value);
        if (!stack) {
            return fail_at_limit(parser);
        }
        document->stack = stack;
    }
    document->stack[parser->stack_size++] = value;
    return true;
}

/* Moves the items of a container from the stack to the pool. */
static bool keep_items(struct pdf_parser *parser, size_t first, struct pdf_value *container)
{
    if (container->count == 0) {
        return true;
    }
    size_t size = container->count * sizeof *container;
    container->items = pdf_pool_take(&parser->document->pool, size);
    if (!container->items) {
        return fail_at_limit(parser);
    }
    memcpy(container->items, parser->document->stack + first, size);
    return true;
}

/* 7.3.6. Widths and the like are most of a file's values, and no check reads them. */
static bool parse_array(struct pdf_parser *parser, struct pdf_value *array, unsigned depth)
{
    size_t first = parser->stack_size;
    bool is_all_numbers = true;
    struct pdf_token token;
    for (pdf_lex(&parser->lexer, &token); token.kind != TOKEN_ARRAY_CLOSE; pdf_lex(&parser->lexer, &token)) {
        struct pdf_value item;
        if (token.kind == TOKEN_DICTIONARY_CLOSE || token.kind == TOKEN_END) {
            return fail(parser, "an array has no closing ]");
        }
        if (!parse_token(parser, &token, &item, depth) || !push(parser, item)) {
            return false;
        }
        is_all_numbers = is_all_numbers && (item.type == PDF_INTEGER || item.type == PDF_REAL);
    }
    *array = (struct pdf_value){.type = PDF_ARRAY, .count = (uint32_t)(parser->stack_size - first)};
    parser->stack_size = first;
    return (is_all_numbers && array->count > LONGEST_KEPT_NUMBERS && !parser->keeps_all) ||
           keep_items(parser, first, array);
}

static int compare_keys(const void *left, const void *right)
{
    return (int)((const struct pdf_value *)left)->key - (int)((const struct pdf_value *)right)->key;
}

/* Of two entries with one key, the later stands. Returns how many are left. */
static uint32_t drop_duplicates(struct pdf_parser *parser, size_t first)
{
    struct pdf_value *stack = parser->document->stack;
    uint32_t kept = 0;
    for (size_t index = first; index < parser->stack_size; index++) {
        struct pdf_name *name = &parser->document->names.items[stack[index].key];
        if (name->place < kept && stack[first + name->place].key == stack[index].key) {
            parser->lexer.slips |= SLIP_DUPLICATE_KEY;
        } else {
            name->place = kept++;
        }
        stack[first + name->place] = stack[index];
    }
    return kept;
}

static uint32_t intern(struct pdf_parser *parser, const struct pdf_token *token)
{
    if (parser->is_partial && parser->lexer.position == parser->lexer.text.size) {
        return NAME_NONE; /* The ids must not depend on where a window cuts a name. */
    }
    uint8_t room[PDF_NAME_KEPT];
    return pdf_name_intern(&parser->document->names, pdf_token_name(&parser->lexer, token, room));
}

/* 7.3.7. */
static bool parse_dictionary(struct pdf_parser *parser, struct pdf_value *dictionary, unsigned depth)
{
    size_t first = parser->stack_size;
    struct pdf_token token;
    for (pdf_lex(&parser->lexer, &token); token.kind == TOKEN_NAME; pdf_lex(&parser->lexer, &token)) {
        uint32_t key = intern(parser, &token);
        struct pdf_value item;
        pdf_lex(&parser->lexer, &token);
        if (token.kind == TOKEN_DICTIONARY_CLOSE) {
            return fail(parser, "a dictionary's last key has no value");
        }
        if (!parse_token(parser, &token, &item, depth)) {
            return false;
        }
        item.key = key & PDF_KEY_MASK;
        if (!push(parser, item)) {
            return false;
        }
    }
    if (token.kind != TOKEN_DICTIONARY_CLOSE) {
        return fail(parser, "a dictionary has neither a key nor >> where one is due");
    }
    *dictionary = (struct pdf_value){.type = PDF_DICTIONARY, .count = drop_duplicates(parser, first)};
    parser->stack_size = first;
    if (dictionary->count > PDF_UNSORTED_KEYS) {
        qsort(parser->document->stack + first, dictionary->count, sizeof *dictionary, compare_keys);
    }
    return keep_items(parser, first, dictionary);
}

/* 7.3.10. Consumes "0 R" if that follows an integer. */
static bool accept_reference(struct pdf_lexer *lexer, uint32_t *generation)
{
    struct span text = lexer->text;
    size_t position = lexer->position;
    uint64_t digits = 0;
    if (pdf_lex_unsigned(lexer, &digits) && digits <= LARGEST_GENERATION &&
        pdf_lex_keyword(lexer, SPAN("R")) &&
        (lexer->position == text.size || pdf_character_classes[text.data[lexer->position]] != PDF_REGULAR)) {
        *generation = (uint32_t)digits;
        return true;
    }
    lexer->position = position;
    return false;
}

static bool parse_string(struct pdf_parser *parser, const struct pdf_token *token, struct pdf_value *value)
{
    size_t most = token->kind == TOKEN_HEX_STRING ? token->text.size / 2 + 1 : token->text.size;
    size_t capacity = min_u64(most, PDF_STRING_KEPT);
    *value =
        (struct pdf_value){.type = PDF_STRING, .bytes = pdf_pool_take(&parser->document->pool, capacity)};
    if (!value->bytes) {
        return fail_at_limit(parser);
    }
    value->count = (uint32_t)pdf_token_string(token, value->bytes, capacity);
    return true;
}

static bool parse_keyword(struct pdf_parser *parser, const struct pdf_token *token, struct pdf_value *value)
{
    bool is_true = pdf_token_is(token, SPAN("true"));
    if (is_true || pdf_token_is(token, SPAN("false"))) {
        *value = (struct pdf_value){.type = PDF_BOOLEAN, .integer = is_true};
        return true;
    }
    *value = pdf_null;
    return pdf_token_is(token, SPAN("null")) || fail(parser, "a word stands where a value is due");
}

static bool parse_token(struct pdf_parser *parser, const struct pdf_token *token, struct pdf_value *value,
                        unsigned depth)
{
    switch (token->kind) {
    case TOKEN_INTEGER:
        *value = (struct pdf_value){.type = PDF_INTEGER, .integer = token->integer};
        if (token->integer >= 0 && accept_reference(&parser->lexer, &value->count)) {
            value->type = PDF_REFERENCE;
        }
        return true;
    case TOKEN_REAL:
        *value = (struct pdf_value){.type = PDF_REAL, .real = pdf_token_number(token)};
        return true;
    case TOKEN_NAME:
        *value = (struct pdf_value){.type = PDF_NAME, .name = intern(parser, token)};
        return true;
    case TOKEN_STRING:
    case TOKEN_HEX_STRING:
        return parse_string(parser, token, value);
    case TOKEN_KEYWORD:
        return parse_keyword(parser, token, value);
    case TOKEN_ARRAY_OPEN:
    case TOKEN_DICTIONARY_OPEN:
        if (depth == PDF_NESTING_LIMIT) {
            limit_exceeded(parser->document->context, NO_OFFSET,
                           "arrays and dictionaries are nested more than %u deep", PDF_NESTING_LIMIT);
            return fail_at_limit(parser);
        }
        return token->kind == TOKEN_ARRAY_OPEN ? parse_array(parser, value, depth + 1)
                                               : parse_dictionary(parser, value, depth + 1);
    case TOKEN_END:
        return fail(parser, "the text ends where a value is due");
    default:
        return fail(parser, "a closing bracket stands where a value is due");
    }
}

/* 14.7.2. A tagged file can have millions of these, and no check reads them. */
static bool is_structure_element(const struct pdf_value *value)
{
    return value->type == PDF_DICTIONARY && pdf_written(value, NAME_P)->type == PDF_REFERENCE &&
           pdf_written(value, NAME_S)->type == PDF_NAME && pdf_written(value, NAME_K) != &pdf_null &&
           pdf_written(value, NAME_AF) == &pdf_null;
}

bool pdf_parse_value(struct pdf_parser *parser, struct pdf_value *value)
{
    struct pdf_pool mark = parser->document->pool;
    struct pdf_token token;
    pdf_lex(&parser->lexer, &token);
    parser->stack_size = 0;
    if (!parse_token(parser, &token, value, 0)) {
        pdf_pool_rewind(&parser->document->pool, &mark);
        *value = (struct pdf_value){.type = PDF_UNREADABLE};
        return false;
    }
    if (!parser->keeps_all && is_structure_element(value)) {
        pdf_pool_rewind(&parser->document->pool, &mark);
        *value = (struct pdf_value){.type = PDF_DICTIONARY};
    }
    return true;
}

/* 7.3.8.1: CR LF or LF follows the keyword. */
static void parse_stream_line_end(struct pdf_lexer *lexer, struct pdf_parsed *parsed)
{
    struct span rest = span_first(span_from(lexer->text, lexer->position), WINDOW_MARGIN / 2);
    size_t blanks = 0;
    while (blanks < rest.size && (rest.data[blanks] == ' ' || rest.data[blanks] == '\t')) {
        blanks++;
    }
    rest = span_from(rest, blanks);
    if (span_starts_with(rest, SPAN("\r\n"))) {
        lexer->position += blanks + 2;
    } else if (span_starts_with(rest, SPAN("\n"))) {
        lexer->position += blanks + 1;
    } else if (span_starts_with(rest, SPAN("\r"))) {
        lexer->position += blanks + 1;
        parsed->keyword_fault = "a carriage return alone";
    } else {
        parsed->keyword_fault = "no line end";
        return;
    }
    lexer->slips |= blanks ? SLIP_STREAM_KEYWORD : 0;
}

/* 7.3.10. */
static void parse_object(struct pdf_parser *parser, enum pdf_shape shape, struct pdf_parsed *parsed)
{
    struct pdf_lexer *lexer = &parser->lexer;
    parsed->has_header = pdf_lex_unsigned(lexer, &parsed->number) &&
                         pdf_lex_unsigned(lexer, &parsed->generation) && pdf_lex_keyword(lexer, SPAN("obj"));
    if (!parsed->has_header) {
        fail(parser, "no object starts here");
    } else if (shape == SHAPE_HEADER) {
        return;
    } else if (pdf_lex_keyword(lexer, SPAN("endobj"))) {
        parsed->value = pdf_null;
        lexer->slips |= SLIP_EMPTY_OBJECT;
    } else if (pdf_parse_value(parser, &parsed->value) && !pdf_lex_keyword(lexer, SPAN("endobj"))) {
        parsed->is_stream = parsed->value.type == PDF_DICTIONARY && pdf_lex_keyword(lexer, SPAN("stream"));
        if (parsed->is_stream) {
            parse_stream_line_end(lexer, parsed);
        } else {
            fail(parser, "the value is not followed by endobj");
        }
    }
}

static struct pdf_parsed parse_text(struct pdf_document *document, struct span text, bool is_partial,
                                    enum pdf_shape shape)
{
    struct pdf_parser parser = {.document = document,
                                .lexer.text = text,
                                .is_partial = is_partial,
                                .keeps_all = shape != SHAPE_OBJECT};
    struct pdf_parsed parsed = {.value.type = PDF_UNREADABLE};
    if (shape == SHAPE_TRAILER) {
        pdf_parse_value(&parser, &parsed.value);
    } else {
        parse_object(&parser, shape, &parsed);
    }
    parsed.fault = parser.lexer.fault;
    parsed.slips = parser.lexer.slips;
    parsed.end = parser.lexer.position;
    return parsed;
}

/* At least `least` bytes of the range, or all of it. More than a source lends at once is copied. */
static struct span window_of(struct pdf_document *document, struct reader range, size_t least, uint8_t **copy)
{
    size_t size = min_u64(least, reader_remaining(&range));
    if (size <= SOURCE_FETCH_LIMIT) {
        return span_first(reader_peek_some(&range, max_u64(size, 1)), SOURCE_FETCH_LIMIT);
    }
    *copy = arena_resize(document->context, NULL, size, 1);
    return *copy && reader_copy(&range, *copy, size) ? span_of(*copy, size) : SPAN("");
}

struct pdf_parsed pdf_parse_at(struct pdf_document *document, uint64_t offset, uint64_t bound,
                               enum pdf_shape shape)
{
    struct reader range = reader_slice(&document->file, offset, bound > offset ? bound - offset : 0);
    for (size_t least = FIRST_WINDOW;;) {
        struct pdf_pool mark = document->pool;
        uint8_t *copy = NULL;
        struct span text = window_of(document, range, least, &copy);
        bool is_partial = text.size < reader_remaining(&range);
        struct pdf_parsed parsed = parse_text(document, text, is_partial, shape);
        arena_free(document->context, copy);
        bool is_settled = !is_partial || parsed.end + WINDOW_MARGIN < text.size;
        if (!is_settled && text.size == PDF_OBJECT_LIMIT) {
            limit_exceeded(document->context, document->file.start + offset,
                           "an object is longer than %zu MiB", PDF_OBJECT_LIMIT / MIB);
        }
        if (is_settled || context_stopped(document->context)) {
            pdf_spend(document, parsed.end);
            parsed.end += offset;
            return parsed;
        }
        pdf_pool_rewind(&document->pool, &mark);
        least = min_u64(text.size * WINDOW_GROWTH, PDF_OBJECT_LIMIT);
    }
}
