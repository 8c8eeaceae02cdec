/* assay scan */
#include "io/os/clock.h"
#include "io/os/process.h"
#include "report/store/carry.h"
#include "report/store/exclusion.h"
#include "report/store/packed.h"
#include "report/store/scans.h"
#include "report/store/store.h"
#include "report/store/stored.h"
#include "report/views/views.h"
#include "scanner/cli/progress.h"
#include "scanner/cli/scan_setup.h"
#include "scanner/engine/outcomes.h"
#include "scanner/supervisor/supervisor.h"

#include <inttypes.h>

/* At most this much work is lost if the process is killed. */
#define COMMIT_SECONDS 1.0

struct scan {
    const struct options *options;
    struct scan_setup setup;
    struct database database;
    int64_t id;
    struct store *store;
    struct key_table unchanged;
    struct buffer scratch;
    struct progress *progress;
    struct progress_counts counts;
    uint64_t committed_files;
    double committed_at;
};

static bool feed(void *self, struct engine *engine)
{
    const struct scan *scan = self;
    if (scan->setup.list < 0) {
        scope_add_paths(&scan->setup.scope, engine);
        return true;
    }
    int error = scope_add_list(&scan->setup.scope, engine, scan->setup.list);
    return !error || !complain("cannot read the list %s: %s", scan->options->files_from, strerror(error));
}

static enum choice choose(void *self, const struct directory *directory, const char *name, bool is_directory,
                          int64_t *note)
{
    const struct scan *scan = self;
    if (!scope_selects(&scan->setup.scope, directory, name, is_directory)) {
        return CHOICE_LEAVE;
    }
    struct stat status;
    if (is_directory || !scan->options->changed || directory_stat(directory, name, &status) != 0) {
        return CHOICE_TAKE;
    }
    struct record record = {.directory = directory->path, .name = span_of_string(name)};
    record_take_status(&record, &status);
    *note = record.type == ENTRY_FILE ? carry_find(&scan->unchanged, &record) : 0;
    return *note ? CHOICE_NOTE : CHOICE_TAKE;
}

static void commit(struct scan *scan, bool is_whole)
{
    double now = clock_seconds();
    store_commit(scan->store, now - scan->committed_at, is_whole);
    scan->committed_at = now;
    scan->committed_files = scan->counts.files;
}

static void count(struct scan *scan, const struct record *record)
{
    scan->counts.files++;
    scan->counts.problems += status_is_problem(record->status);
    if (store_is_full(scan->store)) {
        commit(scan, false);
    }
}

static bool is_kept(struct scan *scan, const struct record *record)
{
    if (record->container_size) {
        scan->scratch.size = 0;
        record_add_path(&scan->scratch, record);
        return !is_path_excluded(&scan->options->exclusions, buffer_span(&scan->scratch));
    }
    /* Every shard meets a directory that cannot be listed, and one of them records it. */
    return record->type != ENTRY_DIRECTORY ||
           shard_holds(scan->options->shard, record->directory, record->name);
}

static void deliver(void *self, struct record *record, size_t target)
{
    (void)target;
    struct scan *scan = self;
    if (is_kept(scan, record)) {
        policy_set_apply(&scan->setup.policies, record);
        store_add(scan->store, record);
        count(scan, record);
    }
}

static void carry_state(struct scan *scan, int64_t state)
{
    const struct record *record = store_carry(scan->store, state);
    if (record) {
        scan->counts.bytes_skipped += record->container_size ? 0 : record->size;
        count(scan, record);
    }
}

static void carry_over(void *self, int64_t state)
{
    struct scan *scan = self;
    scan->scratch.size = 0;
    if (scan->options->engine.unpack) {
        packed_add_members(&scan->database, scan->id, state, &scan->scratch);
    }
    for (size_t index = 0; index < scan->scratch.size / sizeof state; index++) {
        carry_state(scan, ((const int64_t *)scan->scratch.data)[index]);
    }
    carry_state(scan, state);
}

static bool tick(void *self, uint64_t bytes_read)
{
    struct scan *scan = self;
    scan->counts.bytes_read = bytes_read;
    progress_show(scan->progress, scan->counts);
    if (scan->counts.files > scan->committed_files &&
        clock_seconds() >= scan->committed_at + COMMIT_SECONDS) {
        commit(scan, false);
    }
    return !scan->database.failed;
}

static void skip_path(void *done, struct span directory, struct span name)
{
    key_log_add(done, path_key_of(directory, name));
}

/* Returns whether the scan is whole. */
static bool supervise(struct scan *scan, struct supervisor *supervisor)
{
    struct database *database = &scan->database;
    scan->store = store_open(database, scan->id, scan->setup.list >= 0);
    store_drop_orphans(scan->store);
    struct tally earlier = scan_tally(database, scan->id);
    stored_each_path(database, scan->id, skip_path, &supervisor->done);
    if (scan->options->changed) {
        carry_load(database, scan->id, &scan->unchanged);
    }
    if (!scan->options->quiet) {
        struct progress_counts counts = {.files = tally_files(&earlier),
                                         .bytes_read =
                                             earlier.bytes - packed_totals(database, scan->id).bytes,
                                         .problems = tally_problems(&earlier)};
        scan->progress =
            progress_start(scan->setup.list < 0 ? &scan->setup.scope : NULL, counts, database->lock);
    }
    bool is_whole = supervisor_run(supervisor);
    progress_end(scan->progress);
    commit(scan, is_whole);
    store_close(scan->store);
    key_table_free(&scan->unchanged);
    buffer_free(&scan->scratch);
    return is_whole && !database->failed;
}

static int conclude(struct scan *scan)
{
    const struct options *options = scan->options;
    if (!options->quiet) {
        view_summary(&(struct view_request){.database = &scan->database, .scan = scan->id, .stream = stdout});
    }
    struct tally tally = scan_tally(&scan->database, scan->id);
    bool fails = options->fail_on_policy && scan_policy_failures(&scan->database, scan->id);
    for (enum status status = 0; status < STATUS_COUNT; status++) {
        fails |= tally.files[status] && (status == STATUS_ERROR || options->fail_on & 1U << status);
    }
    return finish_with_database(&scan->database, fails ? EXIT_FOUND : EXIT_CLEAN);
}

static int scan_into_database(struct scan *scan)
{
    const struct options *options = scan->options;
    struct supervisor supervisor = {
        .options = scan->setup.engine,
        .client = {scan, feed, choose, deliver, carry_over, tick},
        .timeout = options->timeout,
        .catches_signals = true,
    };
    prepare_for_engine(&supervisor.options);
    if (database_open(&scan->database, options->database, DATABASE_CREATE)) {
        supervisor.private_descriptor = scan->database.lock;
        scope_leave_out_database(&scan->setup.scope, options->database);
        scan->id = scan_setup_begin(&scan->setup, options, &supervisor.options, &scan->database);
    }
    if (scan->database.failed) {
        return finish_with_database(&scan->database, EXIT_FATAL);
    }
    if (supervise(scan, &supervisor)) {
        return conclude(scan);
    }
    finish_with_database(&scan->database, EXIT_FATAL);
    if (supervisor.failure[0]) {
        complain("%s", supervisor.failure);
    }
    complain(
        "scan %" PRId64
        " is unfinished; what it has stored is kept, and the same command with --resume goes on from there",
        scan->id);
    if (supervisor.signal) {
        process_die_of(supervisor.signal);
    }
    return EXIT_FATAL;
}

static int run(const struct options *options)
{
    struct scan scan = {.options = options, .committed_at = clock_seconds()};
    int result = scan_setup_init(&scan.setup, options) ? scan_into_database(&scan) : EXIT_FATAL;
    scan_setup_free(&scan.setup);
    return result;
}

const struct command scan_command = {
    .name = "scan",
    .operands = "PATH...",
    .most_operands = SIZE_MAX,
    .summary = "Identify, validate and hash every file under PATH, into a database.",
    .description = "Each run adds a scan to the database. Nothing that is scanned is changed, and links are "
                   "not followed.\n"
                   "Exits 1 if a file could not be checked (status error) or matches --fail-on.\n\n"
                   "Examples:\n"
                   "  assay scan /archive --db audit.db --digest md5,sha256 --resume\n"
                   "  assay scan /masters --deep --fail-on invalid --exclude '*.tmp'\n"
                   "  find . -newer stamp -print0 | assay scan --files-from -\n"
                   "  assay scan s3://masters/2024 --unpack --changed\n",
    .options =
        "db digest deep schemas policy jobs io queue-depth files-from exclude resume changed shard timeout "
        "rate direct fail-on unpack module tool endpoint quiet",
    .run = run,
};
