#include "scanner/jobs/bench/benchmark.h"

#include "io/os/clock.h"
#include "io/os/host.h"
#include "io/os/path.h"
#include "scanner/jobs/preparation.h"

#include <errno.h>
#include <math.h>

#define FIRST_WALK_SHARE 0.25
#define SECOND_WALK_SHARE 0.03

/* A measurement that gets nowhere may overrun by this much, and so may the whole run. */
#define GRACE_SECONDS 5.0

/* Flags must save this share of the time to be preferred to earlier ones. */
#define WORTHWHILE_GAIN 0.1

#define DEFAULT_DEPTH 64
#define MANY_JOBS 8

/* The first is a scan's default. */
static const struct read_variant {
    enum backend_kind backend;
    unsigned depth;
    unsigned jobs_for_each_cpu;
    bool is_direct;
} variants[] = {
    {BACKEND_URING, DEFAULT_DEPTH, 1, false},
    {BACKEND_URING, 8, 1, false},
    {BACKEND_URING, 1, 1, false},
    {BACKEND_URING, DEFAULT_DEPTH, 1, true},
    {BACKEND_PREAD, 1, 1, false},
    {BACKEND_PREAD, 1, MANY_JOBS, false},
    {BACKEND_PREAD, 1, MANY_JOBS, true},
    {BACKEND_MMAP, 1, 1, false},
};

/* After the reads: hashing, validating, and a scan with the default flags and with the best for reading. */
#define LATER_TRIALS ((size_t)4)

_Static_assert((COUNT_OF(variants) + BACKEND_KIND_COUNT + LATER_TRIALS) * SIZE_CLASS_COUNT <= TRIAL_LIMIT,
               "every trial has a place");

struct bench_candidates {
    struct engine_options options[COUNT_OF(variants)];
    size_t count;
};

static struct bench_candidates list_candidates(const struct engine_options *asked)
{
    struct bench_candidates candidates = {0};
    bool has_ring = backend_best() == BACKEND_URING;
    for (const struct read_variant *variant = variants; variant < variants + COUNT_OF(variants); variant++) {
        bool is_ring = variant->backend == BACKEND_URING;
        if ((is_ring && !has_ring) ||
            (asked->backend != BACKEND_AUTO && asked->backend != variant->backend)) {
            continue;
        }
        struct engine_options *options = &candidates.options[candidates.count++];
        unsigned jobs =
            (unsigned)min_u64((uint64_t)host_cpu_count() * variant->jobs_for_each_cpu, JOBS_LIMIT);
        *options = *asked;
        options->backend = variant->backend;
        options->depth = is_ring && asked->depth ? asked->depth : variant->depth;
        options->jobs = asked->jobs ? asked->jobs : jobs;
        options->is_direct |= variant->is_direct;
    }
    return candidates;
}

/* A worker takes large files one at a time, so the queue depth does not bear on them. */
static const struct trial *find_trial(const struct benchmark *benchmark, const struct trial *like)
{
    for (size_t index = 0; index < benchmark->trial_count; index++) {
        const struct trial *trial = &benchmark->trials[index];
        if (trial->stage == like->stage && trial->size == like->size && trial->is_cold == like->is_cold &&
            trial->options.backend == like->options.backend && trial->options.jobs == like->options.jobs &&
            trial->options.is_direct == like->options.is_direct &&
            (trial->size == SIZE_LARGE || trial->options.depth == like->options.depth)) {
            return trial;
        }
    }
    return NULL;
}

static struct trial trial_of(enum stage stage, enum size_class size, bool is_cold,
                             struct engine_options options)
{
    options.is_direct &= is_cold;
    return (struct trial){.stage = stage, .size = size, .is_cold = is_cold, .options = options};
}

static void plan(struct benchmark *benchmark, enum stage stage, bool is_cold, struct engine_options options)
{
    for (enum size_class size = 0; size < SIZE_CLASS_COUNT; size++) {
        struct trial trial = trial_of(stage, size, is_cold, options);
        if (benchmark->tree.classes[size].sample.count && !find_trial(benchmark, &trial)) {
            benchmark->trials[benchmark->trial_count++] = trial;
        }
    }
}

/* Runs the trials from `first` on, and leaves time for `later` more. What one does not use goes to the rest.
 */
static void run_trials(struct benchmark *benchmark, size_t first, size_t later, double deadline)
{
    for (size_t index = first; index < benchmark->trial_count; index++) {
        struct trial *trial = &benchmark->trials[index];
        double now = clock_seconds();
        double seconds = fmax(deadline - now, 0) / (double)(benchmark->trial_count - index + later);
        trial_run(trial, &benchmark->tree.classes[trial->size].sample, seconds,
                  fmin(now + seconds, deadline) + GRACE_SECONDS);
    }
}

/* Scales the trials up to the tree: small files by their number, and large ones by their bytes. */
static double seconds_for_tree(const struct benchmark *benchmark, enum stage stage, bool is_cold,
                               struct engine_options options)
{
    double seconds = 0;
    for (enum size_class size = 0; size < SIZE_CLASS_COUNT; size++) {
        const struct population *population = &benchmark->tree.classes[size];
        struct trial like = trial_of(stage, size, is_cold, options);
        const struct trial *trial = find_trial(benchmark, &like);
        if (trial && trial->result.is_sound) {
            const struct measurement *result = &trial->result;
            bool by_files = size == SIZE_SMALL && result->files;
            seconds +=
                result->seconds * (by_files ? (double)population->files / (double)result->files
                                            : (double)population->bytes / (double)max_u64(result->bytes, 1));
        } else if (population->files) {
            return NAN;
        }
    }
    return seconds;
}

static struct engine_options fastest_cold(const struct benchmark *benchmark, enum stage stage,
                                          const struct bench_candidates *candidates)
{
    double least = NAN;
    size_t best = 0;
    for (size_t index = 0; index < candidates->count; index++) {
        double seconds = seconds_for_tree(benchmark, stage, true, candidates->options[index]);
        if (isnan(least) ? !isnan(seconds) : seconds < least * (1 - WORTHWHILE_GAIN)) {
            least = seconds;
            best = index;
        }
    }
    return candidates->options[best];
}

static void conclude(struct benchmark *benchmark, const struct bench_candidates *finalists)
{
    double *seconds = benchmark->stage_seconds;
    benchmark->best = fastest_cold(benchmark, STAGE_SCAN, finalists);
    seconds[STAGE_WALK] = benchmark->tree.walk.seconds;
    seconds[STAGE_READ] = seconds_for_tree(benchmark, STAGE_READ, true, benchmark->best);
    seconds[STAGE_HASH] = seconds_for_tree(benchmark, STAGE_HASH, false, finalists->options[0]);
    seconds[STAGE_VALIDATE] = seconds_for_tree(benchmark, STAGE_VALIDATE, false, finalists->options[0]);
    seconds[STAGE_SCAN] = seconds_for_tree(benchmark, STAGE_SCAN, true, benchmark->best);
    /* The walk has left names and inodes in the cache, so no later trial pays for them. */
    benchmark->scan_seconds = seconds[STAGE_WALK] + seconds[STAGE_SCAN];
    benchmark->bottleneck = STAGE_WALK;
    for (enum stage stage = STAGE_READ; stage < STAGE_SCAN && benchmark->bottleneck != STAGE_COUNT; stage++) {
        if (isnan(seconds[stage])) {
            benchmark->bottleneck = STAGE_COUNT;
        } else if (seconds[stage] > seconds[benchmark->bottleneck]) {
            benchmark->bottleneck = stage;
        }
    }
}

static struct tree_sample walk(const char *path, unsigned jobs, double seconds)
{
    return tree_sample_take(path, jobs, seconds, clock_seconds() + seconds + GRACE_SECONDS);
}

static void measure(struct benchmark *benchmark, const char *path, const struct engine_options *asked,
                    double seconds)
{
    double deadline = clock_seconds() + seconds;
    struct bench_candidates candidates = list_candidates(asked);
    unsigned jobs = candidates.options[0].jobs;
    *benchmark = (struct benchmark){.path = path, .tree = walk(path, jobs, seconds * FIRST_WALK_SHARE)};
    if (!benchmark->tree.walk.is_sound) {
        return;
    }
    struct tree_sample again = walk(path, jobs, seconds * SECOND_WALK_SHARE);
    benchmark->second_walk = again.walk;
    tree_sample_free(&again);

    for (size_t index = 0; index < candidates.count; index++) {
        plan(benchmark, STAGE_READ, true, candidates.options[index]);
    }
    for (size_t index = 0; index < candidates.count; index++) {
        if (index == 0 || candidates.options[index].backend != candidates.options[index - 1].backend) {
            plan(benchmark, STAGE_READ, false, candidates.options[index]);
        }
    }
    run_trials(benchmark, 0, LATER_TRIALS * SIZE_CLASS_COUNT, deadline);

    /* What reads fastest may not scan fastest: its threads may crowd the CPUs. */
    struct bench_candidates finalists = {
        {candidates.options[0], fastest_cold(benchmark, STAGE_READ, &candidates)}, 2};
    size_t first = benchmark->trial_count;
    plan(benchmark, STAGE_HASH, false, finalists.options[0]);
    plan(benchmark, STAGE_VALIDATE, false, finalists.options[0]);
    for (size_t index = 0; index < finalists.count; index++) {
        plan(benchmark, STAGE_SCAN, true, finalists.options[index]);
    }
    run_trials(benchmark, first, 0, deadline);
    conclude(benchmark, &finalists);
}

static bool has_result(const struct benchmark *benchmark)
{
    for (size_t index = 0; index < benchmark->trial_count; index++) {
        if (benchmark->trials[index].result.is_sound) {
            return true;
        }
    }
    return false;
}

bool benchmark_run(const struct bench_request *request, struct benchmark *benchmark,
                   struct messages *messages)
{
    *benchmark = (struct benchmark){0};
    if (!path_is_readable(request->path)) {
        return messages_fail(messages, "cannot read %s: %s", request->path, strerror(errno));
    }
    struct engine_options asked = request->engine;
    prepare_engine(&asked, messages);
    if (request->engine.backend == BACKEND_AUTO) {
        asked.backend = BACKEND_AUTO;
    }
    if (request->begin) {
        request->begin(request->self);
    }
    measure(benchmark, request->path, &asked, request->seconds);
    if (!has_result(benchmark)) {
        return messages_fail(messages, "found no regular file in %s that could be read%s", request->path,
                             benchmark->tree.walk.is_whole ? "" : " in time");
    }
    return true;
}

void benchmark_free(struct benchmark *benchmark)
{
    tree_sample_free(&benchmark->tree);
}
