#include "report/csv.h"

#include "io/escape.h"

#include <inttypes.h>

void csv_add_text(struct buffer *row, struct span text)
{
    struct buffer shown = {0};
    escape_for_display(&shown, text);
    const char *cell = buffer_string(&shown);
    char first = cell[strspn(cell, " ")];
    /* A semicolon separates cells where the decimal sign is a comma. */
    bool is_quoted =
        cell[strcspn(cell, ",;\"")] || cell[0] == ' ' || (shown.size && cell[shown.size - 1] == ' ');
    buffer_add_string(row, is_quoted ? "\"" : "");
    buffer_add_string(row, first && strchr("=+-@", first) ? "'" : "");
    for (; *cell; cell++) {
        buffer_append(row, *cell == '"' ? SPAN("\"\"") : span_of(cell, 1));
    }
    buffer_add_string(row, is_quoted ? "\"," : ",");
    buffer_free(&shown);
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
