/* A table for people, in aligned columns, or as CSV. Cells are added row by row, and any bytes are safe in
 * them. A long table is aligned and written a few thousand rows at a time. */
#ifndef ASSAY_REPORT_WRITE_TABLE_H
#define ASSAY_REPORT_WRITE_TABLE_H

#include "report/write/style.h"

#define TABLE_COLUMN_LIMIT 12

struct table {
    FILE *stream;
    bool colour;
    bool is_csv;
    size_t column_count;
    bool to_right[TABLE_COLUMN_LIMIT];
    size_t widths[TABLE_COLUMN_LIMIT];
    size_t cell_count;
    struct buffer cells;
    struct buffer texts;
};

/* `headings` are separated by '|'. One that starts with '>' heads a column of numbers. */
void table_begin(struct table *table, FILE *stream, const char *headings);

/* `names` are separated by commas, and may be any number. */
void table_begin_csv(struct table *table, FILE *stream, const char *names);

/* Also takes a zeroed table. */
void table_end(struct table *table);

void table_cell(struct table *table, enum tone tone, struct span text);
void table_string(struct table *table, const char *text);

/* For people, a count is grouped and zero is a faint dash, as nothing is; and bytes are rounded. In CSV they
 * are plain whole numbers, and nothing is an empty cell. */
void table_count(struct table *table, enum tone tone, uint64_t count);
void table_bytes(struct table *table, uint64_t bytes);
void table_nothing(struct table *table);

/* The text, or nothing if it is empty. */
void table_if_known(struct table *table, const char *text);

#endif
