/* A benchmark's results, for people and as JSON; docs/storage.md lists the fields. */
#ifndef ASSAY_SCANNER_CLI_BENCH_PRINT_H
#define ASSAY_SCANNER_CLI_BENCH_PRINT_H

#include "scanner/jobs/bench/benchmark.h"

#include <stdio.h>

void benchmark_print_text(const struct benchmark *benchmark, FILE *stream);
void benchmark_print_json(const struct benchmark *benchmark, FILE *stream);

#endif
