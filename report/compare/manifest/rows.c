#include "report/compare/manifest/rows.h"

#include "report/compare/manifest/fields.h"

struct inventory_cell {
    uint32_t end; /* of its text, which starts where the last cell's ends */
    bool is_quoted;
};

static void end_cell(struct inventory_row *row, bool is_quoted)
{
    struct inventory_cell cell = {(uint32_t)row->text.size, is_quoted};
    buffer_append(&row->cells, span_of(&cell, sizeof cell));
    row->count++;
}

/* Takes text up to the closing quote, and returns what follows that. */
static struct span take_quoted(struct inventory_row *row, struct span text)
{
    while (row->is_open && text.size) {
        size_t quote = span_find(text, SPAN("\""));
        bool is_doubled = span_starts_with(span_from(text, quote), SPAN("\"\""));
        buffer_append(&row->text, span_first(text, quote + is_doubled));
        row->is_open = is_doubled || quote == text.size;
        text = span_from(text, quote + 1 + is_doubled);
    }
    return text;
}

/* Whether a quote opens the cell. One that is closed in the middle of the cell, as in `"Final" cut.tif`, is
 * part of the text: writers of tab-separated text quote nothing. */
static bool opens_quote(struct span *text, uint8_t delimiter)
{
    size_t start = 0;
    while (delimiter != ' ' && start < text->size && text->data[start] == ' ') {
        start++;
    }
    if (start == text->size || text->data[start] != '"') {
        return false;
    }
    struct span inside = span_from(*text, start + 1);
    struct span rest = inside;
    field_split(&rest, '"');
    while (span_starts_with(rest, SPAN("\""))) {
        rest = span_from(rest, 1);
        field_split(&rest, '"');
    }
    if (field_trim(field_split(&rest, delimiter)).size) {
        return false;
    }
    *text = inside;
    return true;
}

void row_add_line(struct inventory_row *row, struct span line, uint8_t delimiter)
{
    if (row->is_open) {
        buffer_add_byte(&row->text, '\n');
    } else {
        row->text.size = 0;
        row->cells.size = 0;
        row->count = 0;
        row->is_broken = false;
    }
    for (bool has_more = true; has_more;) {
        bool is_quoted = row->is_open = row->is_open || opens_quote(&line, delimiter);
        line = take_quoted(row, line);
        if (row->is_open) {
            return;
        }
        size_t size = line.size;
        struct span plain = field_split(&line, delimiter);
        has_more = plain.size < size;
        row->is_broken |= is_quoted && field_trim(plain).size;
        buffer_append(&row->text, is_quoted ? SPAN("") : plain);
        end_cell(row, is_quoted);
    }
}

void row_start(struct inventory_row *row, struct span line, uint8_t delimiter)
{
    row->is_open = false;
    row_add_line(row, line, delimiter);
}

bool row_read(struct inventory_row *row, struct lines *lines, struct span line, uint8_t delimiter)
{
    row_start(row, line, delimiter);
    while (row->is_open && row->text.size + row->cells.size <= LONGEST_LINE && lines_next(lines, &line)) {
        row_add_line(row, line, delimiter);
    }
    return !row->is_open && !row->is_broken;
}

void row_free(struct inventory_row *row)
{
    buffer_free(&row->text);
    buffer_free(&row->cells);
}

struct span row_literal_cell(const struct inventory_row *row, size_t index)
{
    const struct inventory_cell *cells = (const struct inventory_cell *)row->cells.data;
    if (index >= row->count) {
        return SPAN("");
    }
    return span_from(span_first(buffer_span(&row->text), cells[index].end), index ? cells[index - 1].end : 0);
}

struct span row_cell(const struct inventory_row *row, size_t index)
{
    struct span text = row_literal_cell(row, index);
    return text.size && !((const struct inventory_cell *)row->cells.data)[index].is_quoted ? field_trim(text)
                                                                                           : text;
}

size_t row_used_count(const struct inventory_row *row)
{
    size_t count = row->count;
    while (count && row_cell(row, count - 1).size == 0) {
        count--;
    }
    return count;
}
