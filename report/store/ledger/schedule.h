/* For a rolling audit: which files on disk the ledger knows, and which of them have waited longest. */
#ifndef ASSAY_REPORT_STORE_LEDGER_SCHEDULE_H
#define ASSAY_REPORT_STORE_LEDGER_SCHEDULE_H

#include "report/store/database.h"

struct schedule_size {
    uint64_t files;
    int64_t last_state; /* the largest of theirs */
};

struct scheduled_file {
    struct span directory;
    struct span name;
    int64_t state;
    bool is_in_doubt; /* it is damaged, missing or unreadable, or was never read */
};

struct schedule_size schedule_size(struct database *database, int64_t collection);

/* Visits them all, in no order. The file dies with the call. */
void schedule_each(struct database *database, int64_t collection,
                   void (*visit)(void *self, const struct scheduled_file *file), void *self);

/* Of the files that the scan has met and that had a baseline before it. */
struct schedule_progress {
    uint64_t waiting;  /* sound ones that it has not read */
    uint64_t verified; /* those that it has read, and found sound */
};

struct schedule_progress schedule_progress(struct database *database, int64_t scan);

/* Visits at most `limit` of those that are waiting, the longest unverified first. */
void schedule_each_waiting(struct database *database, int64_t scan, uint64_t limit,
                           void (*visit)(void *self, const struct scheduled_file *file), void *self);

#endif
