/* Changes as text, JSON lines or CSV; docs/history.md lists the fields. It reads no database. */
#ifndef ASSAY_REPORT_COMPARE_DIFF_PRINT_H
#define ASSAY_REPORT_COMPARE_DIFF_PRINT_H

#include "report/compare/diff/change.h"
#include "report/store/scans.h"

#include <stdio.h>

enum change_side {
    CHANGE_OLD,
    CHANGE_NEW,
    CHANGE_SIDES
};

enum change_format {
    CHANGES_AS_TEXT,
    CHANGES_AS_JSON,
    CHANGES_AS_CSV
};

struct change_printer {
    FILE *stream;
    enum change_format format;
    bool colour;
    bool has_alarms; /* the caller's to set, so that no changes do not pass for good news */
    bool is_deep[CHANGE_SIDES];
    uint64_t counts[CHANGE_NONE];
    struct buffer
        rules[CHANGE_SIDES]; /* for a verdict: the ids that only that side has, separated by spaces */
    struct buffer detail;
    struct buffer scratch;
    struct buffer line;
};

/* `format` is "text", "jsonl" or "csv". */
void change_printer_begin(struct change_printer *printer, const char *format, FILE *stream);

/* Names a scan in the text's heading: the old one, and then the new one. One that was dropped has no root. */
void change_printer_add_scan(struct change_printer *printer, enum change_side side,
                             const struct scan_facts *scan);
void change_printer_add(struct change_printer *printer, const struct change *change);

/* Frees the printer. The text ends with the totals only if `is_whole`, as they would otherwise be untrue. */
void change_printer_end(struct change_printer *printer, bool is_whole);

#endif
