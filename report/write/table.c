#include "report/write/table.h"

#include "io/base/escape.h"
#include "io/base/numbers.h"
#include "report/write/csv.h"

#define ROWS_AT_A_TIME 4096
#define GUTTER 2

struct table_cell {
    size_t end; /* of its text, which starts where the last cell's ends */
    size_t width;
    enum tone tone;
};

static void pad(struct buffer *line, size_t count)
{
    memset(buffer_extend(line, count), ' ', count);
}

static void write_rows(struct table *table)
{
    const struct table_cell *cells = (const struct table_cell *)table->cells.data;
    struct buffer line = {0};
    size_t start = 0;
    for (size_t index = 0; index < table->cell_count; index++) {
        size_t column = index % table->column_count;
        size_t spare = table->widths[column] - cells[index].width;
        pad(&line, table->to_right[column] ? spare : 0);
        style_add(&line, table->colour, cells[index].tone,
                  span_from(span_first(buffer_span(&table->texts), cells[index].end), start));
        start = cells[index].end;
        if (column + 1 < table->column_count) {
            pad(&line, GUTTER + (table->to_right[column] ? 0 : spare));
            continue;
        }
        buffer_add_byte(&line, '\n');
        buffer_flush(&line, table->stream);
    }
    buffer_free(&line);
    table->cell_count = 0;
    table->cells.size = 0;
    table->texts.size = 0;
}

void table_begin(struct table *table, FILE *stream, const char *headings)
{
    *table = (struct table){.stream = stream, .colour = style_wants_colour(stream), .column_count = 1};
    for (const char *next = headings; *next; next++) {
        table->column_count += *next == '|';
    }
    for (size_t column = 0; column < table->column_count; column++) {
        table->to_right[column] = *headings == '>';
        headings += table->to_right[column];
        size_t length = strcspn(headings, "|");
        table_cell(table, TONE_HEADING, span_of(headings, length));
        headings += length + 1;
    }
}

void table_begin_csv(struct table *table, FILE *stream, const char *names)
{
    *table = (struct table){.stream = stream, .is_csv = true, .column_count = 1};
    for (const char *next = names; *next; next++) {
        table->column_count += *next == ',';
    }
    fprintf(stream, "%s\r\n", names);
}

static void end_csv_cell(struct table *table)
{
    if (++table->cell_count == table->column_count) {
        csv_end_row(&table->texts);
        buffer_flush(&table->texts, table->stream);
        table->cell_count = 0;
    }
}

void table_end(struct table *table)
{
    write_rows(table);
    buffer_free(&table->cells);
    buffer_free(&table->texts);
}

void table_cell(struct table *table, enum tone tone, struct span text)
{
    if (table->is_csv) {
        csv_add_text(&table->texts, text);
        end_csv_cell(table);
        return;
    }
    size_t start = table->texts.size;
    escape_for_display(&table->texts, text);
    struct table_cell cell = {.end = table->texts.size, .tone = tone};
    for (size_t index = start; index < cell.end; index++) {
        cell.width += (table->texts.data[index] & 0xC0) != 0x80;
    }
    buffer_append(&table->cells, span_of(&cell, sizeof cell));
    size_t *width = &table->widths[table->cell_count++ % table->column_count];
    *width = max_u64(*width, cell.width);
    if (table->cell_count == ROWS_AT_A_TIME * table->column_count) {
        write_rows(table);
    }
}

void table_string(struct table *table, const char *text)
{
    table_cell(table, TONE_PLAIN, span_of_string(text));
}

void table_count(struct table *table, enum tone tone, uint64_t count)
{
    if (table->is_csv) {
        csv_add_number(&table->texts, count);
        end_csv_cell(table);
    } else if (count) {
        table_cell(table, tone, span_of_string(GROUPED(count)));
    } else {
        table_nothing(table);
    }
}

void table_bytes(struct table *table, uint64_t bytes)
{
    if (table->is_csv) {
        table_count(table, TONE_PLAIN, bytes);
    } else {
        table_string(table, BYTES(bytes));
    }
}

void table_nothing(struct table *table)
{
    table_cell(table, TONE_FAINT, table->is_csv ? SPAN("") : SPAN("-"));
}

void table_if_known(struct table *table, const char *text)
{
    if (*text) {
        table_string(table, text);
    } else {
        table_nothing(table);
    }
}
