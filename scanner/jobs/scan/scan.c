#include "scanner/jobs/scan/scan.h"

#include "io/os/clock.h"
#include "report/store/carry.h"
#include "report/store/exclusion.h"
#include "report/store/ledger/schedule.h"
#include "report/store/packed.h"
#include "report/store/scans.h"
#include "report/store/store.h"
#include "report/store/stored.h"
#include "scanner/engine/outcomes.h"
#include "scanner/jobs/preparation.h"
#include "scanner/jobs/scan/baseline.h"
#include "scanner/jobs/scan/beginning.h"
#include "scanner/jobs/scan/census.h"
#include "scanner/jobs/scan/collection.h"
#include "scanner/jobs/scan/recorder.h"
#include "scanner/jobs/scan/rolling.h"
#include "scanner/supervisor/supervisor.h"

#include <inttypes.h>

/* A scan that ends sooner needs no estimate. */
#define CENSUS_DELAY 1.0

struct scan_job {
    struct scan_request request;
    struct scan_listener listener;
    struct messages *messages;
    struct scan_setup setup;
    struct recorder recorder;
    struct key_table unchanged;
    struct baseline_manifest baseline;
    struct rolling rolling;
    double asked_at;
    int signal;

    /* For the progress. */
    double started;
    struct scan_amount earlier; /* what a resumed scan held at its start */
    uint64_t earlier_problems;
    struct census *census;
};

static bool feed(void *self, struct engine *engine)
{
    struct scan_job *job = self;
    struct holding *list = job->rolling.is_reading_list ? &job->rolling.list : job->setup.sources.list;
    return scan_setup_feed(&job->setup, list, engine, job->messages);
}

static enum choice choose(void *self, const struct directory *directory, const char *name, bool is_directory,
                          int64_t *note)
{
    const struct scan_job *job = self;
    if (!scope_selects(&job->setup.scope, directory, name, is_directory)) {
        return CHOICE_LEAVE;
    }
    if (!is_directory && job->rolling.setup) {
        return rolling_takes(&job->rolling, directory->path, span_of_string(name)) ? CHOICE_TAKE
                                                                                   : CHOICE_LEAVE;
    }
    struct file_status status;
    if (is_directory || !job->request.reads_changed || directory_stat(directory, name, &status) != 0) {
        return CHOICE_TAKE;
    }
    struct record record = {.directory = directory->path, .name = span_of_string(name)};
    record_take_status(&record, &status);
    *note = record.type == ENTRY_FILE ? carry_find(&job->unchanged, &record) : 0;
    return *note ? CHOICE_NOTE : CHOICE_TAKE;
}

static void deliver(void *self, struct record *record, size_t target)
{
    (void)target;
    struct scan_job *job = self;
    recorder_add(&job->recorder, record);
    rolling_note(&job->rolling, record);
}

static void carry_over(void *self, int64_t state)
{
    struct scan_job *job = self;
    recorder_carry(&job->recorder, state);
}

static void start_progress(struct scan_job *job)
{
    const struct recorder *recorder = &job->recorder;
    struct tally tally = scan_tally(recorder->database, recorder->scan);
    job->earlier.files = tally_files(&tally);
    job->earlier.bytes = tally.bytes - packed_totals(recorder->database, recorder->scan).bytes;
    job->earlier_problems = tally_problems(&tally);
    job->started = clock_seconds();
}

static void report_progress(struct scan_job *job, uint64_t bytes_read)
{
    const struct recorder *recorder = &job->recorder;
    double seconds = clock_seconds() - job->started;
    bool is_local_tree = !job->setup.scope.coverage.is_listed && job->setup.scope.addresses.count == 0;
    if (is_local_tree && !job->census && seconds > CENSUS_DELAY) {
        job->census = census_start(&job->setup.scope, recorder->database->lock);
    }
    struct scan_amount done = {recorder->files, bytes_read + recorder->bytes_carried};
    struct progress progress = {
        .files = job->earlier.files + done.files,
        .bytes = job->earlier.bytes + done.bytes,
        .problems = job->earlier_problems + recorder->problems,
        .bytes_per_second = (uint64_t)((double)bytes_read / seconds),
    };
    if (job->census) {
        census_estimate(job->census, job->earlier, done, seconds, &progress);
    }
    job->listener.progress.show(job->listener.progress.self, &progress);
}

static bool tick(void *self, uint64_t bytes_read)
{
    struct scan_job *job = self;
    if (job->listener.progress.show) {
        report_progress(job, bytes_read);
    }
    recorder_commit_if_due(&job->recorder);
    return !job->recorder.database->failed && rolling_goes_on(&job->rolling);
}

static void skip_path(void *done, struct span directory, struct span name)
{
    key_log_add(done, path_key_of(directory, name));
}

/* One run of the supervisor. Returns whether every file was delivered. */
static bool supervise(struct scan_job *job, bool is_first)
{
    const struct recorder *recorder = &job->recorder;
    struct supervisor supervisor = {
        .options = job->setup.engine,
        .client = {.self = job,
                   .feed = feed,
                   .choose = choose,
                   .deliver = deliver,
                   .note = carry_over,
                   .tick = tick},
        .messages = job->messages,
        .timeout = job->request.timeout,
        .catches_signals = job->request.catches_signals,
        .private_descriptor = recorder->database->lock,
    };
    if (is_first) {
        stored_each_path(recorder->database, recorder->scan, skip_path, &supervisor.done);
    }
    bool is_whole = supervisor_run(&supervisor);
    job->signal = supervisor.signal;
    return is_whole;
}

/* Returns whether the night's work is done, which it also is when its time is up. */
static bool roll(struct scan_job *job, struct scan_ending *ending)
{
    struct rolling *rolling = &job->rolling;
    rolling_begin(rolling, &job->setup, &job->recorder, job->asked_at);
    ending->has_walked = supervise(job, true);
    bool is_done = ending->has_walked && (!rolling_plan_list(rolling) || supervise(job, false));
    if (rolling->is_out_of_time) {
        store_commit(job->recorder.store, 0, NULL);
        store_drop_orphans(job->recorder.store);
    }
    rolling_free(rolling);
    return is_done || (rolling->is_out_of_time && !job->signal);
}

/* Returns whether the scan is complete. */
static bool read_files(struct scan_job *job, struct rolling_result *rolled)
{
    struct recorder *recorder = &job->recorder;
    recorder_open(recorder);
    if (job->request.reads_changed) {
        carry_load(recorder->database, recorder->scan, &job->unchanged);
    }
    if (job->listener.progress.show) {
        start_progress(job);
    }
    struct scan_ending ending = {.may_look_at_folders = true};
    bool is_whole = scan_is_rolling(&job->request) ? roll(job, &ending) : supervise(job, true);
    census_end(job->census);
    key_table_free(&job->unchanged);
    recorder_close(recorder, is_whole ? &ending : NULL);
    if (ending.has_walked) {
        struct schedule_progress progress = schedule_progress(recorder->database, recorder->scan);
        *rolled = (struct rolling_result){true, progress.verified, progress.waiting};
    }
    return is_whole;
}

static void close_after_failure(struct database *database, struct messages *messages)
{
    if (database->failed) {
        messages_fail(messages, "%s", buffer_string(&database->error));
    }
    database_close(database);
}

/* The collection, its new baselines and the scan are written together, or not at all. */
static bool begin(struct scan_job *job, struct scan_result *result)
{
    struct database *database = &result->database;
    if (!database_open(database, job->request.database, DATABASE_CREATE)) {
        return false;
    }
    if (database->is_newly_upgraded) {
        database_tell(database, job->messages);
    }
    scope_leave_out_database(&job->setup.scope, job->request.database);
    database_begin(database);
    result->collection = scan_take_collection(&job->setup, database, job->messages);
    if (!result->collection) {
        return false;
    }
    baseline_set(&job->baseline, database, result->collection);
    bool is_resumed = false;
    int64_t scan = scan_begin(&job->setup, database, result->collection, &is_resumed, job->messages);
    if (!database_commit(database)) {
        return false;
    }
    result->scan = scan;
    job->recorder.scan = scan;
    if (job->listener.begun) {
        job->listener.begun(job->listener.self, scan, is_resumed);
    }
    return true;
}

/* The files that were carried over, or stored before a scan was resumed, were judged too. */
static void warn_of_idle_policies(struct scan_job *job)
{
    struct policy_set *policies = &job->setup.policies;
    if (policy_set_has_idle(policies)) {
        stored_each(job->recorder.database, job->recorder.scan, policy_set_note_judged, policies);
        policy_set_warn_of_idle(policies, job->messages);
    }
}

static bool scan_into_database(struct scan_job *job, struct scan_result *result)
{
    struct database *database = &result->database;
    prepare_engine(&job->setup.engine, job->messages);
    if (!begin(job, result)) {
        close_after_failure(database, job->messages);
        return false;
    }
    if (read_files(job, &result->rolling) && !database->failed) {
        baseline_compare(&job->baseline, database);
        result->tally = scan_tally(database, result->scan);
        warn_of_idle_policies(job);
        return true;
    }
    close_after_failure(database, job->messages);
    result->signal = job->signal;
    return messages_fail(
        job->messages,
        "scan %" PRId64
        " is unfinished; what it has stored is kept, and the same command with --resume goes on from there",
        result->scan);
}

bool scan_run(const struct scan_request *request, struct scan_listener listener, struct scan_result *result,
              struct messages *messages)
{
    *result = (struct scan_result){0};
    struct scan_job job = {
        .request = *request, .listener = listener, .messages = messages, .asked_at = clock_seconds()};
    job.request.shard.count = max_u64(request->shard.count, 1);
    job.recorder = (struct recorder){
        .request = &job.request,
        .listener = &job.listener,
        .policies = &job.setup.policies,
        .database = &result->database,
        .committed_at = job.asked_at,
    };
    exclusions_begin_watch(&request->exclusions);
    bool is_complete = scan_setup_init(&job.setup, &job.request, messages) &&
                       baseline_read(&job.baseline, &job.setup, messages) && scan_into_database(&job, result);
    exclusions_end_watch(is_complete, messages);
    baseline_free(&job.baseline);
    scan_setup_free(&job.setup);
    return is_complete;
}
