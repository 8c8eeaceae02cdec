#include "scanner/jobs/bench/figures.h"

#include <math.h>

#define MILLION 1e6
#define MILLISECONDS 1e3
#define WALK_ROWS 2

size_t bench_row_count(const struct benchmark *benchmark)
{
    return WALK_ROWS + benchmark->trial_count;
}

struct bench_row bench_row_at(const struct benchmark *benchmark, size_t index)
{
    if (index < WALK_ROWS) {
        return index ? (struct bench_row){STAGE_WALK, "warm", &benchmark->second_walk, NULL}
                     : (struct bench_row){STAGE_WALK, "as found", &benchmark->tree.walk, NULL};
    }
    const struct trial *trial = &benchmark->trials[index - WALK_ROWS];
    return (struct bench_row){trial->stage, trial->is_cold ? "cold" : "warm", &trial->result, trial};
}

double bench_files_a_second(struct bench_row row)
{
    return row.result->is_sound ? (double)row.result->files / row.result->seconds : NAN;
}

double bench_megabytes_a_second(struct bench_row row)
{
    return row.result->is_sound && row.trial ? (double)row.result->bytes / MILLION / row.result->seconds
                                             : NAN;
}

double bench_latency_milliseconds(struct bench_row row, size_t percentile)
{
    double seconds = row.result->latencies[percentile];
    return row.result->is_sound && seconds > 0 ? seconds * MILLISECONDS : NAN;
}

static uint64_t files_found(const struct benchmark *benchmark)
{
    return benchmark->tree.classes[SIZE_SMALL].files + benchmark->tree.classes[SIZE_LARGE].files;
}

double bench_seconds_for_a_million(const struct benchmark *benchmark)
{
    return benchmark->scan_seconds / (double)files_found(benchmark) * MILLION;
}

/* The kernel reads ahead in each open file, which with many jobs can be most of what the storage did. */
static bool was_outrun(struct bench_row row)
{
    const struct measurement *result = row.result;
    uint64_t used = result->bytes + result->ramp_bytes;
    return row.trial && row.trial->is_cold && row.trial->size == SIZE_LARGE && result->is_sound &&
           !result->is_whole && result->storage_bytes > used + used / 2;
}

struct string_list bench_warnings(const struct benchmark *benchmark)
{
    bool has_errors = false;
    bool has_gaps = false;
    bool stayed_warm = false;
    bool is_too_short = false;
    for (size_t index = 0; index < bench_row_count(benchmark); index++) {
        struct bench_row row = bench_row_at(benchmark, index);
        has_errors |= row.result->errors > 0;
        has_gaps |= !row.result->is_sound;
        is_too_short |= was_outrun(row);
        stayed_warm |= row.trial && row.trial->is_cold && row.result->storage_bytes < row.result->bytes / 2;
    }
    struct string_list warnings = {0};
    if (!benchmark->tree.walk.is_whole) {
        string_list_add(
            &warnings, SPAN("The walk ran out of time, so all is of the part that it saw; raise --seconds."));
    }
    if (stayed_warm) {
        string_list_add(&warnings,
                        SPAN("Some cold reads may have come from memory: files that are new or sparse, "
                             "or a file system with its own cache."));
    }
    if (is_too_short) {
        string_list_add(&warnings,
                        SPAN("Some trials ended before they could use what was read ahead for them, so "
                             "their rates may be too low; raise --seconds."));
    }
    if (has_errors) {
        string_list_add(&warnings,
                        SPAN("Some files or directories could not be read; 'assay check' names them."));
    }
    if (has_gaps) {
        string_list_add(&warnings,
                        SPAN("Some trials have no result: they could read nothing, stalled or crashed."));
    }
    return warnings;
}
