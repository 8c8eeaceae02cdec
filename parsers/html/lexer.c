#include "parsers/html/lexer.h"

#include "io/unicode.h"

#include <stdarg.h>
#include <stdio.h>

typedef uint8_t byte_vector __attribute__((vector_size(16)));

static void flush_capture(struct html_lexer *lexer)
{
    struct buffer *capture = lexer->capture;
    if (capture) {
        struct span passed = span_from(span_first(lexer->window, lexer->cursor), lexer->captured);
        buffer_append(capture, span_first(passed, HTML_CAPTURE_LIMIT - capture->size));
    }
}

void html_begin_capture(struct html_lexer *lexer, struct buffer *buffer)
{
    buffer->size = 0;
    lexer->capture = buffer;
    lexer->captured = lexer->cursor;
}

void html_end_capture(struct html_lexer *lexer)
{
    flush_capture(lexer);
    lexer->capture = NULL;
}

uint64_t html_line(struct html_lexer *lexer)
{
    for (; lexer->counted < lexer->cursor; lexer->counted++) {
        uint8_t byte = lexer->window.data[lexer->counted];
        lexer->line_ends += byte == '\r' || (byte == '\n' && !lexer->after_carriage_return);
        lexer->after_carriage_return = byte == '\r';
    }
    return lexer->line_ends + 1;
}

bool html_refill(struct html_lexer *lexer, size_t least)
{
    /* The last window stays, so that a page that came whole has its lines counted only for a finding. */
    if (markup_text_ends_after(&lexer->text, lexer->window.size) || context_stopped(lexer->text.context)) {
        return false;
    }
    flush_capture(lexer);
    html_line(lexer);
    markup_text_skip(&lexer->text, lexer->cursor);
    lexer->window = markup_text_peek(&lexer->text, least);
    lexer->cursor = 0;
    lexer->captured = 0;
    lexer->counted = 0;
    return lexer->window.size >= least;
}

/* The index of the first of either byte from `index` on, or the size. */
static size_t find_either(struct span bytes, size_t index, uint8_t first, uint8_t second)
{
    for (; bytes.size - index >= sizeof(byte_vector); index += sizeof(byte_vector)) {
        byte_vector block;
        memcpy(&block, bytes.data + index, sizeof block);
        block = (byte_vector)((block == first) | (block == second));
        uint8_t hits[sizeof block];
        memcpy(hits, &block, sizeof block);
        uint64_t low = load_le64(hits);
        uint64_t high = load_le64(hits + sizeof low);
        if (low | high) {
            return index + (size_t)(low ? __builtin_ctzll(low) : 64 + __builtin_ctzll(high)) / 8;
        }
    }
    while (index < bytes.size && bytes.data[index] != first && bytes.data[index] != second) {
        index++;
    }
    return index;
}

int html_seek(struct html_lexer *lexer, uint8_t first, uint8_t second)
{
    do {
        lexer->cursor = find_either(lexer->window, lexer->cursor, first, second);
        if (lexer->cursor < lexer->window.size) {
            return lexer->window.data[lexer->cursor];
        }
    } while (html_refill(lexer, 1));
    return HTML_END;
}

bool html_looks_at(struct html_lexer *lexer, const char *word)
{
    for (size_t index = 0; word[index]; index++) {
        int byte = html_peek(lexer, index);
        if (byte == HTML_END || ascii_lower((uint8_t)byte) != (uint8_t)word[index]) {
            return false;
        }
    }
    return true;
}

bool html_accept(struct html_lexer *lexer, const char *word)
{
    bool is_next = html_looks_at(lexer, word);
    html_advance(lexer, is_next ? strlen(word) : 0);
    return is_next;
}

bool html_skip_past(struct html_lexer *lexer, const char *end)
{
    while (html_seek(lexer, (uint8_t)end[0], (uint8_t)end[0]) != HTML_END) {
        if (html_accept(lexer, end)) {
            return true;
        }
        html_advance(lexer, 1);
    }
    return false;
}

void html_read_name(struct html_lexer *lexer, struct html_name *name, bool folds_case)
{
    *name = (struct html_name){""};
    size_t length = 0;
    for (int byte; html_is_name_byte(byte = html_peek(lexer, 0)); html_advance(lexer, 1)) {
        if (length + 1 < sizeof name->text) {
            name->text[length++] = (char)(folds_case ? ascii_lower((uint8_t)byte) : byte);
        }
    }
}

void html_report(struct html_lexer *lexer, enum html_rule rule, const char *format, ...)
{
    char message[MESSAGE_LIMIT];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(message, sizeof message, format, arguments);
    va_end(arguments);
    finding(lexer->text.context, &html_rules[rule], markup_text_offset(&lexer->text, lexer->token),
            "line %s: %s", GROUPED(html_line(lexer)), message);
}
