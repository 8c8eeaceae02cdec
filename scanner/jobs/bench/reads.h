/* Reads files through a back end in a scan's pattern, and does nothing with the bytes. The latency of a
 * small file runs from its open to its last byte; of a large one, each read is timed. */
#ifndef ASSAY_SCANNER_JOBS_BENCH_READS_H
#define ASSAY_SCANNER_JOBS_BENCH_READS_H

#include "scanner/engine/engine.h"
#include "scanner/jobs/bench/tree_sample.h"
#include "scanner/jobs/bench/workload.h"

/* For meter_run()'s child. Of the options it takes jobs, backend, depth and is_direct. */
bool reads_run(const struct workload *workload, enum size_class size, const struct engine_options *options,
               struct meter *meter);

#endif
