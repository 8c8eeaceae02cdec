/* The scan job: reads trees, lists or addresses under the supervisor, and stores a record of each file. The
 * calling process must have a single thread. */
#ifndef ASSAY_SCANNER_JOBS_SCAN_SCAN_H
#define ASSAY_SCANNER_JOBS_SCAN_SCAN_H

#include "io/base/messages.h"
#include "report/record/tally.h"
#include "report/store/coverage.h"
#include "report/store/database.h"
#include "scanner/engine/engine.h"
#include "scanner/jobs/progress.h"

/* All in it is borrowed. Only `database`, and `paths` or `files_from`, must be set. */
struct scan_request {
    const char *database;
    struct string_list
        paths;              /* or addresses; with `files_from`, at most the directory its names start from */
    const char *files_from; /* a list of names; "-" for standard input */
    const char *endpoint;   /* of S3 */
    struct string_list exclusions;
    struct string_list policies; /* their files */
    struct shard shard;          /* zeroed for the whole */
    struct engine_options engine;
    int64_t timeout;      /* seconds without progress on a file; 0 for no limit */
    bool resumes;         /* go on with the last scan, if it is unfinished and was begun in the same way */
    bool reads_changed;   /* only files whose size or times changed; the rest are carried over */
    bool catches_signals; /* as in struct supervisor */

    const char *collection; /* its name; NULL for the one that has this root */
    unsigned alarms;        /* the ALARM_BITs that it is to have from now on; 0 leaves them */
    const char *baseline;   /* a manifest, which is read by the next two as in struct verify_request */
    const char *encoding;
    struct string_list columns;
    double oldest_percent; /* with either of these above 0, it is a rolling audit */
    double window_seconds;

    /* What `engine` was set up with, as the user wrote it. It is recorded with the scan. */
    struct string_list schemas;
    struct string_list modules;
    struct string_list tools;
};

static inline bool scan_is_rolling(const struct scan_request *request)
{
    return request->oldest_percent > 0 || request->window_seconds > 0;
}

/* Each function may be NULL, and runs in the calling process. */
struct scan_listener {
    void *self;
    void (*begun)(void *self, int64_t scan, bool is_resumed);
    /* For each record that is stored or carried over. It dies with the call. */
    void (*recorded)(void *self, const struct record *record);
    struct progress_listener progress;
};

/* Of a rolling audit. */
struct rolling_result {
    bool has_walked;   /* the time was enough to go through all folders; if not, the next two are 0 */
    uint64_t verified; /* files that had a baseline, and matched it */
    uint64_t waiting;  /* sound files that were left for other nights */
};

struct scan_result {
    int64_t scan; /* its id; 0 if none was begun */
    int64_t collection;
    struct tally tally; /* of the whole scan, with what an earlier run stored */
    struct rolling_result rolling;
    struct database database; /* after a success it is open, and the caller closes it */
    int signal;               /* that stopped the scan, or 0 */
};

/* Returns whether the scan is complete. What a failed one has stored is kept, and can be resumed. */
bool scan_run(const struct scan_request *request, struct scan_listener listener, struct scan_result *result,
              struct messages *messages);

#endif
