/* The changes between two scans of one root, as `assay diff` counts them. That holds every change in memory;
 * this keeps a capped list of each kind, and 16 bytes for each file that only one of the scans has. */
#ifndef ASSAY_REPORT_EXPORT_HTML_COMPARISON_H
#define ASSAY_REPORT_EXPORT_HTML_COMPARISON_H

#include "report/compare/diff/diff.h"
#include "report/export/html/capped_list.h"

struct changes {
    struct capped_list lists[CHANGE_NONE];
    uint64_t uncovered; /* old files that the new scan did not look for */
};

/* The lists must have their limits. */
void changes_find(struct changes *changes, struct database *database, int64_t old_scan, int64_t new_scan);

#endif
