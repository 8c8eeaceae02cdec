/* The child's side of the supervisor: one run of an engine, over the files that are left or over those that
 * are to be retried. */
#ifndef ASSAY_SCANNER_SUPERVISOR_ATTEMPT_H
#define ASSAY_SCANNER_SUPERVISOR_ATTEMPT_H

#include "scanner/supervisor/outbox.h"
#include "scanner/supervisor/supervisor.h"

/* What is tried next on a file that was in flight when an attempt failed. */
enum retry {
    RETRY_NONE,     /* it is dealt with */
    RETRY_ALONE,    /* examine it with nothing else in flight, to see if it is the cause */
    RETRY_HASH,     /* it is: read it for its digests alone */
    RETRY_UNOPENED, /* even reading it fails: record it without touching it */
};

struct retried_file {
    struct watched_path path;
    enum retry retry;
    struct fatal_file finding;
    unsigned fatal_members; /* of a container */
};

struct attempt {
    const struct supervisor *supervisor;
    const struct map *retried_files; /* by key */
    enum retry retry; /* only the files with it are taken; RETRY_NONE takes all that is not done */
    unsigned jobs;
    struct watch *watches; /* in shared memory: one for each job, and a last for the feeder */
    /* The outline's parts and the frames that earlier attempts have sent. The same bytes give the same ones
     * in the same order, so that many are passed over. */
    uint64_t details_received;
};

/* Returns the child's exit status. */
int attempt_run(const struct attempt *attempt, struct outbox *outbox);

#endif
