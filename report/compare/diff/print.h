/* A diff as text, JSON lines or CSV; docs/history.md lists the fields. */
#ifndef ASSAY_REPORT_COMPARE_DIFF_PRINT_H
#define ASSAY_REPORT_COMPARE_DIFF_PRINT_H

#include "report/compare/diff/diff.h"

#include <stdio.h>

/* `format` is "text", "jsonl" or "csv". */
void diff_print(struct diff *diff, const char *format, FILE *stream);

#endif
