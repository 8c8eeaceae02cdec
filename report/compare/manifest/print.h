/* Results as text, JSON lines or CSV; docs/manifests.md lists the fields. */
#ifndef ASSAY_REPORT_COMPARE_MANIFEST_PRINT_H
#define ASSAY_REPORT_COMPARE_MANIFEST_PRINT_H

#include "report/compare/manifest/results.h"

/* `format` is "text", "jsonl" or "csv". Returns how many were printed. */
uint64_t results_print(struct results *results, const char *format, FILE *stream);

/* The last line for people: the verdict, `totals`, the count of each kind of result, and `ending`. */
void results_print_verdict(const struct results *results, bool is_compared, const char *totals,
                           const char *ending, FILE *stream);

#endif
