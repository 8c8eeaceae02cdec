/* How a job tells its front how far it has come. */
#ifndef ASSAY_SCANNER_JOBS_PROGRESS_H
#define ASSAY_SCANNER_JOBS_PROGRESS_H

#include <stdbool.h>
#include <stdint.h>

/* The counts include what a resumed scan held at its start. */
struct progress {
    uint64_t files;
    uint64_t bytes; /* with those of the files that were carried over */
    uint64_t problems;
    uint64_t bytes_per_second; /* read in this run */
    bool has_estimate;         /* the two below are known */
    unsigned percent;
    double seconds_left;
};

struct progress_listener {
    void *self;
    /* Called a few times a second. If it is NULL, the job spends nothing on an estimate. */
    void (*show)(void *self, const struct progress *progress);
};

#endif
