/* A second walk of a scan's scope, in a process of its own, that only adds up sizes. The time left is known
 * from it. */
#ifndef ASSAY_SCANNER_JOBS_SCAN_CENSUS_H
#define ASSAY_SCANNER_JOBS_SCAN_CENSUS_H

#include "scanner/engine/scope.h"
#include "scanner/jobs/progress.h"

struct census;

struct scan_amount {
    uint64_t files;
    uint64_t bytes;
};

/* For a local scope, which it borrows. For `private_descriptor`, see process_start(). A census that cannot
 * start never gives an estimate. */
struct census *census_start(const struct scope *scope, int private_descriptor);

/* Sets the estimate once the census is complete. `earlier` is what a resumed scan held at its start, and
 * `done` what it has added in `seconds`. */
void census_estimate(const struct census *census, struct scan_amount earlier, struct scan_amount done,
                     double seconds, struct progress *progress);

/* Takes NULL too. */
void census_end(struct census *census);

#endif
