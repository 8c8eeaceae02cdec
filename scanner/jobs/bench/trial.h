/* One measurement: a stage of a scan, on a sample of one size class, with one set of flags. */
#ifndef ASSAY_SCANNER_JOBS_BENCH_TRIAL_H
#define ASSAY_SCANNER_JOBS_BENCH_TRIAL_H

#include "scanner/engine/engine.h"
#include "scanner/jobs/bench/tree_sample.h"

enum stage {
    STAGE_WALK,
    STAGE_READ,
    STAGE_HASH,
    STAGE_VALIDATE,
    STAGE_SCAN, /* reading, hashing and validating at once */
    STAGE_COUNT
};

struct trial {
    enum stage stage; /* any but STAGE_WALK */
    enum size_class size;
    bool is_cold;
    struct engine_options options; /* with jobs, backend and depth settled */
    struct measurement result;
};

/* `seconds` includes making the sample cold or warm. */
void trial_run(struct trial *trial, const struct string_list *sample, double seconds, double give_up_at);

#endif
