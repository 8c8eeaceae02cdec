#include "report/write/csv.h"

#include "io/base/escape.h"

#include <inttypes.h>

/* The signs that start a formula, and their full-width forms, which Excel takes too in East Asian locales. */
static bool starts_formula(const char *text)
{
    static const char *const signs[] = {"=", "+", "-", "@", "＝", "＋", "－", "＠"};
    text += strspn(text, " \"");
    for (size_t index = 0; index < COUNT_OF(signs); index++) {
        if (*text == *signs[index] && strncmp(text, signs[index], strlen(signs[index])) == 0) {
            return true;
        }
    }
    return false;
}

static bool needs_quotes(const char *cell)
{
    return strpbrk(cell, ",;\"") || cell[0] == ' ' || (cell[0] && cell[strlen(cell) - 1] == ' ');
}

/* Where the decimal sign is a comma, a spreadsheet splits the line at semicolons, even inside our quotes. So
 * what follows one is guarded as the start of a cell is. Returns whether an apostrophe was added. */
static bool add_guarded(struct buffer *row, const char *cell)
{
    bool is_quoted = needs_quotes(cell);
    bool is_guarded = false;
    buffer_add_string(row, is_quoted ? "\"" : "");
    for (const char *next = cell; *next; next++) {
        if ((next == cell || next[-1] == ';') && starts_formula(next)) {
            buffer_add_byte(row, '\'');
            is_guarded = true;
        }
        buffer_append(row, *next == '"' ? SPAN("\"\"") : span_of(next, 1));
    }
    buffer_add_string(row, is_quoted ? "\"" : "");
    return is_guarded;
}

bool csv_add_exactly(struct buffer *row, struct span text)
{
    size_t start = row->size;
    escape_for_display(row, text);
    bool is_exact = row->size - start == text.size;
    const char *cell = buffer_string(row) + start;
    if (needs_quotes(cell) || starts_formula(cell)) {
        struct buffer copy = {0};
        buffer_add_string(&copy, cell);
        row->size = start;
        is_exact &= !add_guarded(row, buffer_string(&copy));
        buffer_free(&copy);
    }
    buffer_add_byte(row, ',');
    return is_exact;
}

void csv_add_text(struct buffer *row, struct span text)
{
    csv_add_exactly(row, text);
}

void csv_add_string(struct buffer *row, const char *text)
{
    csv_add_text(row, span_of_string(text));
}

void csv_add_number(struct buffer *row, uint64_t number)
{
    buffer_printf(row, "%" PRIu64 ",", number);
}

void csv_end_row(struct buffer *row)
{
    row->size--;
    buffer_add_string(row, "\r\n");
}
