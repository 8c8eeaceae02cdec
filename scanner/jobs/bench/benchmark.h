/* The bench job: which trials are run, how they share the time, and what follows from them. */
#ifndef ASSAY_SCANNER_JOBS_BENCH_BENCHMARK_H
#define ASSAY_SCANNER_JOBS_BENCH_BENCHMARK_H

#include "io/base/messages.h"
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

struct bench_request {
    const char *path;
    /* What it sets of jobs, backend, depth and is_direct is fixed, and the rest is varied. */
    struct engine_options engine;
    double seconds;
    void (*begin)(void *self); /* called once the request has proved sound; may be NULL */
    void *self;
};

/* The caller must have a single thread. The benchmark borrows the path; free it even after a failure. */
bool benchmark_run(const struct bench_request *request, struct benchmark *benchmark,
                   struct messages *messages);
void benchmark_free(struct benchmark *benchmark);

#endif
