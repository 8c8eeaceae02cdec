/* Finds what changed between two scans. It keeps no change, and 64 bytes for each old file of one part,
 * whatever the scans' size. */
#ifndef ASSAY_REPORT_COMPARE_DIFF_MATCHER_H
#define ASSAY_REPORT_COMPARE_DIFF_MATCHER_H

#include "report/compare/diff/side.h"

/* A change, by the ids of its states. One that it lacks is 0. */
struct match {
    enum change_kind kind;
    int64_t old;
    int64_t new;
    const struct side_file *file; /* the new one, if there is one; it lasts for the call */
};

/* So many old files are held at a time; more take several passes. */
#define FILES_IN_A_PART 1100000

struct matcher {
    /* Set these, and zero the rest. */
    struct side *old;
    struct side *new;
    uint64_t files_in_a_part;
    void (*take)(void *self, const struct match *match); /* in no order */
    void *self;

    uint64_t uncovered; /* old files that the new scan did not look for */
};

/* The sides can be compared only once. */
void matcher_run(struct matcher *matcher);

#endif
