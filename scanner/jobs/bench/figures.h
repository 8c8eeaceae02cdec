/* A benchmark's results, as they are shown: a row for each measurement, and what to be wary of. A figure that
 * was not measured is NAN. */
#ifndef ASSAY_SCANNER_JOBS_BENCH_FIGURES_H
#define ASSAY_SCANNER_JOBS_BENCH_FIGURES_H

#include "scanner/jobs/bench/benchmark.h"

/* A walk, or a trial. It borrows from the benchmark. */
struct bench_row {
    enum stage stage;
    const char *cache; /* "as found", "cold" or "warm" */
    const struct measurement *result;
    const struct trial *trial; /* NULL for a walk */
};

size_t bench_row_count(const struct benchmark *benchmark);
struct bench_row bench_row_at(const struct benchmark *benchmark, size_t index);

double bench_files_a_second(struct bench_row row);
double bench_megabytes_a_second(struct bench_row row);

/* `percentile` is an index into meter_percentiles. */
double bench_latency_milliseconds(struct bench_row row, size_t percentile);

double bench_seconds_for_a_million(const struct benchmark *benchmark);

/* Sentences, for the caller to free. */
struct string_list bench_warnings(const struct benchmark *benchmark);

#endif
