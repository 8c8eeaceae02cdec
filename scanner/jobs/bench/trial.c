#include "scanner/jobs/bench/trial.h"

#include "io/os/clock.h"
#include "io/os/mapping.h"
#include "scanner/jobs/bench/reads.h"

#include <stdlib.h>

#define PREPARING_SHARE 0.3
#define PASS_LIMIT 7

struct trial_pass {
    const struct trial *trial;
    const struct string_list *sample;
    double preparing_seconds;
};

static void count_record(void *self, const struct record *record, size_t target)
{
    (void)target;
    struct meter *meter = self;
    if (record->status == STATUS_ERROR) {
        meter->errors++;
    } else {
        meter->files++;
    }
}

/* Times the files of one worker. */
struct stopwatch {
    struct meter *meter;
    struct {
        double began_at; /* 0 while the slot is free */
        bool is_examined;
    } slots[WATCHED_FILES + 1];
};

static void time_validation(void *self, size_t slot, enum watch_phase phase)
{
    struct stopwatch *stopwatch = self;
    double *began_at = &stopwatch->slots[slot].began_at;
    if (*began_at > 0) {
        meter_add_latency(stopwatch->meter, clock_seconds() - *began_at);
    }
    *began_at = phase == WATCH_EXAMINING ? clock_seconds() : 0;
}

/* A file that leaves its slot unexamined has failed, or was put back for later. */
static void time_whole_file(void *self, size_t slot, enum watch_phase phase)
{
    struct stopwatch *stopwatch = self;
    double *began_at = &stopwatch->slots[slot].began_at;
    bool *is_examined = &stopwatch->slots[slot].is_examined;
    if (phase == WATCH_FREE) {
        if (*is_examined) {
            meter_add_latency(stopwatch->meter, clock_seconds() - *began_at);
        }
        *began_at = 0;
        *is_examined = false;
    } else {
        *began_at = *began_at > 0 ? *began_at : clock_seconds();
        *is_examined |= phase == WATCH_EXAMINING;
    }
}

/* Files are hashed many at once, so none has a time of its own; and a large file's time tells only its size.
 */
static void time_files(const struct trial *trial, struct meter *meter)
{
    for (unsigned job = 0;
         job < trial->options.jobs && trial->size == SIZE_SMALL && trial->stage != STAGE_HASH; job++) {
        struct stopwatch *stopwatch = must_allocate(sizeof *stopwatch);
        stopwatch->meter = meter;
        meter->watches[job].observer = stopwatch;
        meter->watches[job].observe = trial->stage == STAGE_VALIDATE ? time_validation : time_whole_file;
    }
}

static bool run_engine(const struct trial *trial, const struct workload *workload, struct meter *meter)
{
    struct engine_options options = trial->options;
    options.watches = meter->watches;
    time_files(trial, meter);
    options.skip_examining = trial->stage == STAGE_HASH;
    options.digests = trial->stage == STAGE_VALIDATE ? 0 : options.digests;
    struct engine *engine =
        engine_start(&options, (struct engine_client){.self = meter, .deliver = count_record});
    if (!engine) {
        return false;
    }
    meter_start(meter);
    for (size_t turn = 0; turn < workload->turns; turn++) {
        const char *path = workload->files[turn % workload->count];
        engine_add(engine, (struct target){.path = path, .shown_path = path, .skip_directory = true});
    }
    engine_wait(engine);
    return true;
}

static bool work(const void *argument, struct meter *meter)
{
    const struct trial_pass *pass = argument;
    const struct trial *trial = pass->trial;
    if (trial->options.backend == BACKEND_MMAP) {
        mapping_catch_faults();
    }
    struct workload workload =
        trial->is_cold ? workload_cold(pass->sample, pass->preparing_seconds)
                       : workload_warm(pass->sample, pass->preparing_seconds, trial->options.jobs);
    meter->errors = workload.errors;
    meter->byte_limit = workload.byte_limit;
    return trial->stage == STAGE_READ ? reads_run(&workload, trial->size, &trial->options, meter)
                                      : run_engine(trial, &workload, meter);
}

static int by_rate(const void *left_item, const void *right_item)
{
    const struct measurement *left = left_item;
    const struct measurement *right = right_item;
    double left_rate = (double)(left->bytes + left->files) / left->seconds;
    double right_rate = (double)(right->bytes + right->files) / right->seconds;
    return (left_rate > right_rate) - (left_rate < right_rate);
}

/* One short pass is at the mercy of chance, so passes are repeated while another fits, and the median counts.
 */
void trial_run(struct trial *trial, const struct string_list *sample, double seconds, double give_up_at)
{
    struct trial_pass pass = {trial, sample, seconds * PREPARING_SHARE};
    struct metered metered = {work, &pass, trial->options.jobs, seconds - pass.preparing_seconds, give_up_at};
    struct measurement passes[PASS_LIMIT];
    double began = clock_seconds();
    size_t count = 0;
    double taken = 0;
    do {
        trial->result = meter_run(metered);
        if (!trial->result.is_sound) {
            return;
        }
        passes[count++] = trial->result;
        taken = clock_seconds() - began;
    } while (count < PASS_LIMIT && taken + taken / (double)count < seconds);
    qsort(passes, count, sizeof passes[0], by_rate);
    trial->result = passes[count / 2];
}
