/* The child's side of the supervisor: one run of an engine, over the files that are left or those in trouble.
 */
#ifndef ASSAY_SCANNER_SUPERVISOR_ROUND_H
#define ASSAY_SCANNER_SUPERVISOR_ROUND_H

#include "io/base/map.h"
#include "scanner/engine/watch.h"
#include "scanner/supervisor/supervisor.h"

/* The child's exit status when the client's feed() has failed. */
#define EXIT_FEED_FAILED 3

/* What is tried next on a file that was in flight when a round failed. */
enum remedy {
    REMEDY_NONE,     /* it is dealt with */
    REMEDY_ALONE,    /* examine it with nothing else in flight, to see if it is the culprit */
    REMEDY_HASH,     /* it is: read it for its digests alone */
    REMEDY_UNOPENED, /* even reading it fails: record it without touching it */
};

struct trouble {
    struct watched_path path;
    enum remedy remedy;
    struct fatal_file culprit;
    unsigned culprit_members; /* of a container */
};

struct round {
    const struct supervisor *supervisor;
    const struct map *troubles; /* by key */
    enum remedy remedy; /* only the troubles with it are taken; REMEDY_NONE takes all that is not done */
    unsigned jobs;
    struct watch *watches; /* in shared memory: one for each job, and a last for the feeder */
    int pipe;
};

/* Returns the child's exit status. */
int round_run(const struct round *round);

#endif
