/* The storage benchmark: which trials are run, how they share the time, and what follows from them. */
#ifndef ASSAY_SCANNER_JOBS_BENCH_BENCHMARK_H
#define ASSAY_SCANNER_JOBS_BENCH_BENCHMARK_H

#include "scanner/jobs/bench/trial.h"

#define TRIAL_LIMIT 32

struct benchmark {
    const char *path;
    struct tree_sample tree;
    struct measurement second_walk;
    struct trial trials[TRIAL_LIMIT];
    size_t trial_count;

    struct engine_options best;
    double stage_seconds[STAGE_COUNT]; /* for all the files that the walk found; NAN if not measured */
    enum stage bottleneck;             /* STAGE_COUNT if a stage was not measured */
    double scan_seconds;               /* the same, with the walk */
};

/* What `asked` sets of jobs, backend, depth and is_direct is fixed, and the rest is varied. The caller must
 * have a single thread, and frees the sample. */
void benchmark_run(struct benchmark *benchmark, const char *path, const struct engine_options *asked,
                   double seconds);

#endif
