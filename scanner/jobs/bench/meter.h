/* Runs a piece of work in a child process, and times it from outside. So a read that hangs or a decoder that
 * crashes spoils one measurement, and the work needs no way to stop. The caller must have a single thread. */
#ifndef ASSAY_SCANNER_JOBS_BENCH_METER_H
#define ASSAY_SCANNER_JOBS_BENCH_METER_H

#include "scanner/engine/watch.h"

/* Latencies are counted in steps of a sixteenth of a doubling, from a nanosecond to 18 minutes. */
#define LATENCY_STEPS 16
#define LATENCY_BUCKETS ((size_t)40 * LATENCY_STEPS)

#define PERCENTILE_COUNT 3
extern const unsigned meter_percentiles[PERCENTILE_COUNT];

/* The child's threads write to it, and the parent reads. */
struct meter {
    _Atomic double started;
    _Atomic double finished;
    atomic_uint_fast64_t byte_limit; /* the measurement ends there; 0 for none */
    atomic_uint_fast64_t files;
    atomic_uint_fast64_t errors;
    atomic_uint_fast64_t latencies[LATENCY_BUCKETS];
    struct watch watches[]; /* one for each job; they count the bytes */
};

struct measurement {
    bool is_sound; /* the work got somewhere, and did not crash */
    bool is_whole; /* it ended before its time did */
    double seconds;
    uint64_t files;
    uint64_t bytes;
    uint64_t errors;
    uint64_t ramp_bytes;                /* read at the start, and left out of `bytes` */
    uint64_t storage_bytes;             /* that the kernel fetched for the child, from its start */
    double latencies[PERCENTILE_COUNT]; /* in seconds; 0 if none was taken */
};

struct metered {
    /* In the child: gets ready, calls meter_start(), and works. Returns false if it cannot. */
    bool (*work)(const void *argument, struct meter *meter);
    const void *argument;
    unsigned jobs;
    double seconds;    /* from meter_start(); longer while nothing at all has been done */
    double give_up_at; /* by clock_seconds() */
};

struct measurement meter_run(struct metered metered);

void meter_start(struct meter *meter);
void meter_add_latency(struct meter *meter, double seconds);

#endif
