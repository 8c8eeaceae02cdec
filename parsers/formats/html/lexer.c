#include "parsers/formats/html/lexer.h"

#include "io/base/unicode.h"

#include <stdarg.h>
#include <stdio.h>

#ifdef __SSE2__
#include <emmintrin.h>
#endif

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
#ifdef __SSE2__
    __m128i firsts = _mm_set1_epi8((char)first);
    __m128i seconds = _mm_set1_epi8((char)second);
    for (; bytes.size - index >= sizeof(__m128i); index += sizeof(__m128i)) {
        __m128i block = _mm_loadu_si128((const __m128i *)(bytes.data + index));
        int hits =
            _mm_movemask_epi8(_mm_or_si128(_mm_cmpeq_epi8(block, firsts), _mm_cmpeq_epi8(block, seconds)));
        if (hits) {
            return index + (size_t)__builtin_ctz((unsigned)hits);
        }
    }
#endif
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

#ifdef __SSE2__
static __m128i in_range(__m128i block, char low, char high)
{
    return _mm_and_si128(_mm_cmpgt_epi8(block, _mm_set1_epi8((char)(low - 1))),
                         _mm_cmplt_epi8(block, _mm_set1_epi8((char)(high + 1))));
}

/* A name that ends within the next 16 bytes, in one step. */
static bool read_short_name(struct html_lexer *lexer, struct html_name *name, bool folds_case)
{
    if (lexer->window.size - lexer->cursor < sizeof(__m128i)) {
        return false;
    }
    __m128i block = _mm_loadu_si128((const __m128i *)(lexer->window.data + lexer->cursor));
    __m128i folded = _mm_or_si128(block, _mm_and_si128(in_range(block, 'A', 'Z'), _mm_set1_epi8('a' - 'A')));
    __m128i is_name =
        _mm_or_si128(_mm_or_si128(in_range(folded, 'a', 'z'), in_range(block, '0', ':')),
                     _mm_or_si128(in_range(block, '-', '.'), _mm_cmpeq_epi8(block, _mm_set1_epi8('_'))));
    size_t length = (size_t)__builtin_ctz(~(unsigned)_mm_movemask_epi8(is_name));
    if (length == sizeof(__m128i)) {
        return false;
    }
    __m128i places = _mm_setr_epi8(0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15);
    __m128i is_inside = _mm_cmplt_epi8(places, _mm_set1_epi8((char)length));
    _mm_storeu_si128((__m128i *)name->text, _mm_and_si128(folds_case ? folded : block, is_inside));
    html_advance(lexer, length);
    return true;
}
#endif

void html_read_name(struct html_lexer *lexer, struct html_name *name, bool folds_case)
{
    *name = (struct html_name){""};
#ifdef __SSE2__
    if (read_short_name(lexer, name, folds_case)) {
        return;
    }
#endif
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
