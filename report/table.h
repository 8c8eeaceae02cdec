/* A table for people, in aligned columns. Cells are added row by row, and any bytes are safe in them. A long
 * table is aligned and written a few thousand rows at a time. */
#ifndef ASSAY_REPORT_TABLE_H
#define ASSAY_REPORT_TABLE_H

#include "report/style.h"

#define TABLE_COLUMN_LIMIT 12

struct table {
    FILE *stream;
    bool colour;
    size_t column_count;
    bool to_right[TABLE_COLUMN_LIMIT];
    size_t widths[TABLE_COLUMN_LIMIT];
    size_t cell_count;
    struct buffer cells;
    struct buffer texts;
};

/* `headings` are separated by '|'. One that starts with '>' heads a column of numbers. */
void table_begin(struct table *table, FILE *stream, const char *headings);
void table_end(struct table *table);

void table_cell(struct table *table, enum tone tone, struct span text);
void table_string(struct table *table, const char *text);

/* Zero is shown as a faint dash. */
void table_count(struct table *table, enum tone tone, uint64_t count);

#endif
