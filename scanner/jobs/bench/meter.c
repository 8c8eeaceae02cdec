#include "scanner/jobs/bench/meter.h"

#include "io/os/clock.h"
#include "io/os/process.h"

#include <math.h>
#include <stdlib.h>

#define POLL_SECONDS 0.002

/* Work that outlasts its time is judged without this first share of it, in which threads and queues start. */
#define RAMP_SHARE 0.3

const unsigned meter_percentiles[PERCENTILE_COUNT] = {50, 90, 99};

void meter_start(struct meter *meter)
{
    meter->started = clock_seconds();
}

void meter_add_latency(struct meter *meter, double seconds)
{
    size_t bucket = (size_t)(log2(fmax(seconds * NANOSECONDS, 1)) * LATENCY_STEPS);
    meter->latencies[min_u64(bucket, LATENCY_BUCKETS - 1)]++;
}

static double percentile(const struct meter *meter, unsigned percent)
{
    uint64_t total = 0;
    for (size_t bucket = 0; bucket < LATENCY_BUCKETS; bucket++) {
        total += meter->latencies[bucket];
    }
    uint64_t below = 0;
    for (size_t bucket = 0; bucket < LATENCY_BUCKETS && total; bucket++) {
        below += meter->latencies[bucket];
        if (below * 100 >= total * percent) {
            return exp2(((double)bucket + 0.5) / LATENCY_STEPS) / NANOSECONDS;
        }
    }
    return 0;
}

static struct measurement read_meter(const struct meter *meter, unsigned jobs)
{
    double finished = meter->finished;
    double started = meter->started;
    struct measurement result = {.is_whole = finished > 0, .files = meter->files, .errors = meter->errors};
    for (unsigned job = 0; job < jobs; job++) {
        result.bytes += meter->watches[job].bytes_read;
    }
    if (started > 0) {
        result.seconds = (result.is_whole ? finished : clock_seconds()) - started;
    }
    result.is_sound = result.seconds > 0 && (result.files || result.bytes);
    return result;
}

static struct measurement without_ramp(struct measurement result, struct measurement ramp)
{
    if (result.bytes > ramp.bytes && (result.files > ramp.files || result.files == 0)) {
        result.seconds -= ramp.seconds;
        result.files -= ramp.files;
        result.bytes -= ramp.bytes;
        result.ramp_bytes = ramp.bytes;
    }
    return result;
}

static struct measurement watch_child(const struct metered *metered, const struct meter *meter, int child)
{
    struct measurement ramp = {0};
    for (;;) {
        bool is_gone = process_has_ended(child);
        struct measurement result = read_meter(meter, metered->jobs);
        if (is_gone || result.is_whole) {
            result.is_sound &= result.is_whole;
            return result;
        }
        if (clock_seconds() >= metered->give_up_at ||
            (meter->byte_limit && result.bytes >= meter->byte_limit)) {
            return result;
        }
        if (result.is_sound && result.seconds >= metered->seconds) {
            return without_ramp(result, ramp);
        }
        ramp = result.seconds < metered->seconds * RAMP_SHARE ? result : ramp;
        clock_sleep(POLL_SECONDS);
    }
}

struct metered_child {
    const struct metered *metered;
    struct meter *meter;
};

static int work_in_child(void *argument)
{
    const struct metered_child *child = argument;
    if (child->metered->work(child->metered->argument, child->meter)) {
        child->meter->finished = clock_seconds();
    }
    return EXIT_SUCCESS;
}

struct measurement meter_run(struct metered metered)
{
    size_t size = sizeof(struct meter) + metered.jobs * sizeof(struct watch);
    struct meter *meter = process_shared_memory(size);
    uint64_t fetched = process_children_storage_bytes();
    struct measurement result = {0};
    int child = 0;
    if (clock_seconds() < metered.give_up_at &&
        process_start(&child, work_in_child, &(struct metered_child){&metered, meter}, -1) == 0) {
        result = watch_child(&metered, meter, child);
        process_kill(child);
        result.storage_bytes = process_children_storage_bytes() - fetched;
        for (size_t index = 0; index < PERCENTILE_COUNT; index++) {
            result.latencies[index] = percentile(meter, meter_percentiles[index]);
        }
    }
    process_shared_memory_free(meter, size);
    return result;
}
