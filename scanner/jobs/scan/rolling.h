/* A rolling audit, for holdings that are too large for one night. A walk reads what is new or in doubt, and
 * only notes the other files. Those that have waited longest are then read by name. */
#ifndef ASSAY_SCANNER_JOBS_SCAN_ROLLING_H
#define ASSAY_SCANNER_JOBS_SCAN_ROLLING_H

#include "scanner/jobs/scan/recorder.h"
#include "scanner/jobs/scan/setup.h"

struct awaited_file;

/* A zeroed struct stands for a scan that does not roll: it notes nothing, and always goes on. */
struct rolling {
    const struct scan_setup *setup;
    struct recorder *recorder;
    double deadline; /* by clock_seconds(); 0 for none */
    struct key_table known;
    int64_t last_state;
    atomic_uchar *met; /* by state; this and the next are shared with the child */
    struct awaited_file
        *awaited; /* the stage goes on until it is read, so that no file is too large for a night */
    bool has_arrived;
    bool is_reading_list;
    struct holding list;
    bool is_out_of_time;
};

/* `started` is by clock_seconds(). */
void rolling_begin(struct rolling *rolling, const struct scan_setup *setup, struct recorder *recorder,
                   double started);
void rolling_free(struct rolling *rolling);

/* In the child's threads: whether to read a file that the scope selects. */
bool rolling_takes(const struct rolling *rolling, struct span directory, struct span name);

/* For each record that is delivered, and at each tick. The second returns whether to go on. */
void rolling_note(struct rolling *rolling, const struct record *record);
bool rolling_goes_on(struct rolling *rolling);

/* After the walk: tells the ledger what was met, and fills `list`. Returns whether that has any file. */
bool rolling_plan_list(struct rolling *rolling);

#endif
