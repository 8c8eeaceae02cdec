/* All the changes between two scans, in the order of their kinds and paths. They wait in a temporary
 * database, so memory does not follow their number. */
#ifndef ASSAY_REPORT_COMPARE_DIFF_DIFF_H
#define ASSAY_REPORT_COMPARE_DIFF_DIFF_H

#include "report/compare/diff/side.h"
#include "report/store/scratch.h"

struct diff {
    struct side old;
    struct side new;
    uint64_t count;
    uint64_t uncovered; /* old files that the new scan did not look for */
    struct database scratch;
    struct scratch_table matches;
    struct buffer files;
    struct loader old_loader;
    struct loader new_loader;
};

/* Returns false if a database has failed. Free the diff in either case. */
bool diff_compare(struct diff *diff, struct database *old, int64_t old_scan, struct database *new,
                  int64_t new_scan);
void diff_free(struct diff *diff);

/* The records last until the next call. Also returns false once a database has failed. */
bool diff_next(struct diff *diff, struct change *change);

#endif
