/* Rows of cells in delimited text (RFC 4180, with any delimiter). A zeroed struct is an empty row. */
#ifndef ASSAY_REPORT_COMPARE_MANIFEST_ROWS_H
#define ASSAY_REPORT_COMPARE_MANIFEST_ROWS_H

#include "report/compare/manifest/lines.h"

/* Those that a header is tried with. */
#define ROW_DELIMITERS ",\t;|"

struct inventory_row {
    struct buffer text;
    struct buffer cells;
    size_t count;
    bool is_broken; /* a quote ran over a line end, and closed in the middle of a cell */
    bool is_open;   /* the last line ended inside quotes */
};

/* Starts a row with the line, or goes on with one that is open. */
void row_add_line(struct inventory_row *row, struct span line, uint8_t delimiter);

/* Starts a row with the line, even if the last one is open. */
void row_start(struct inventory_row *row, struct span line, uint8_t delimiter);

/* The same, and takes further lines while a quote is open. Returns false if a quote is astray. */
bool row_read(struct inventory_row *row, struct lines *lines, struct span line, uint8_t delimiter);
void row_free(struct inventory_row *row);

/* Empty past the last cell. Blanks at its ends are kept only in quotes, and by row_literal_cell(). */
struct span row_cell(const struct inventory_row *row, size_t index);
struct span row_literal_cell(const struct inventory_row *row, size_t index);

/* How many cells there are, up to the last that is not empty. */
size_t row_used_count(const struct inventory_row *row);

#endif
