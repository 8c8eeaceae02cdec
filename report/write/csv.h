/* CSV (RFC 4180) in UTF-8, in which no cell can become a formula or hide a control character. */
#ifndef ASSAY_REPORT_WRITE_CSV_H
#define ASSAY_REPORT_WRITE_CSV_H

#include "io/base/buffer.h"

/* Each appends a cell and a comma. Text that a spreadsheet would evaluate gets an apostrophe in front. */
void csv_add_text(struct buffer *row, struct span text);
void csv_add_string(struct buffer *row, const char *text);
void csv_add_number(struct buffer *row, uint64_t number);

/* As csv_add_text(), and returns whether a reader gets those very bytes back. */
bool csv_add_exactly(struct buffer *row, struct span text);

/* Turns the last comma into the line end. */
void csv_end_row(struct buffer *row);

#endif
