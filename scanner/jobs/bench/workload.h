/* The part of a sample that could be taken out of the page cache, or brought into it, in the time allowed.
 * It is made in a measurement's child process, and lives as long as that does. */
#ifndef ASSAY_SCANNER_JOBS_BENCH_WORKLOAD_H
#define ASSAY_SCANNER_JOBS_BENCH_WORKLOAD_H

#include "io/base/string_list.h"

struct workload {
    const char **files;
    size_t count;
    size_t turns;        /* files to take in all, going round the list */
    uint64_t byte_limit; /* where only the start of a file is warm, the bytes that are; else 0 */
    uint64_t errors;     /* files that were left out as unreadable */
};

struct workload workload_cold(const struct string_list *sample, double seconds);
struct workload workload_warm(const struct string_list *sample, double seconds, unsigned jobs);

#endif
