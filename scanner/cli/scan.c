/* assay scan */
#include "report/json.h"
#include "report/scans.h"
#include "report/views.h"
#include "scanner/cli/command.h"
#include "scanner/cli/progress.h"
#include "scanner/clock.h"
#include "scanner/pool.h"
#include "scanner/writer.h"

#include <errno.h>
#include <fcntl.h>
#include <inttypes.h>
#include <signal.h>
#include <unistd.h>

#define TICK_SECONDS 0.2

/* Tells the main thread that the engine has finished. Nothing else sends it, and by default it does nothing.
 */
#define FINISHED_SIGNAL SIGURG

struct scan {
    const struct options *options;
    struct engine_options engine_options;
    struct scope scope;
    int list; /* the descriptor of --files-from, or -1 */
    int list_error;
    struct database database;
    int64_t id;
    struct writer *writer;
    struct engine *engine;
    pthread_t main_thread;
    atomic_uint_fast64_t files;
    atomic_uint_fast64_t problems;
    atomic_bool is_finished;
};

static bool select_entry(void *self, const struct directory *directory, const char *name, bool is_directory)
{
    return scope_selects(&((struct scan *)self)->scope, directory, name, is_directory);
}

static void deliver(void *self, const struct record *record, size_t target)
{
    (void)target;
    struct scan *scan = self;
    atomic_fetch_add_explicit(&scan->files, 1, memory_order_relaxed);
    if (status_is_problem(record->status)) {
        scan->problems++;
    }
    if (!writer_add(scan->writer, record)) {
        engine_cancel(scan->engine);
    }
}

static void *feed_engine(void *argument)
{
    struct scan *scan = argument;
    if (scan->list >= 0) {
        scan->list_error = scope_add_list(&scan->scope, scan->engine, scan->list);
    } else {
        scope_add_paths(&scan->scope, scan->engine);
    }
    engine_wait(scan->engine);
    scan->is_finished = true;
    pthread_kill(scan->main_thread, FINISHED_SIGNAL);
    return NULL;
}

/* Keeps what has been found, and ends by the signal without waiting for the files that are being read. */
static void stop_on_signal(struct scan *scan, int number, const sigset_t *signals)
{
    engine_cancel(scan->engine);
    writer_stop(scan->writer, false);
    if (finish_with_database(&scan->database, EXIT_CLEAN) == EXIT_CLEAN) {
        complain("stopped; scan %" PRId64 " keeps what was found so far, and is marked unfinished", scan->id);
    }
    signal(number, SIG_DFL);
    pthread_sigmask(SIG_UNBLOCK, signals, NULL);
    raise(number);
    _exit(EXIT_FATAL);
}

static void watch(struct scan *scan, const sigset_t *signals)
{
    struct progress *progress =
        scan->options->quiet ? NULL : progress_start(scan->list < 0 ? &scan->scope : NULL);
    struct timespec tick = clock_timespec(TICK_SECONDS);
    while (!scan->is_finished) {
        int number = sigtimedwait(signals, NULL, &tick);
        if (number == SIGINT || number == SIGTERM) {
            progress_clear(progress);
            stop_on_signal(scan, number, signals);
        } else if (number < 0) {
            progress_show(progress, (struct progress_counts){scan->files, engine_bytes_read(scan->engine),
                                                             scan->problems});
        }
    }
    progress_destroy(progress);
}

/* Returns false, after a complaint, if the scan could not start or its list could not be read. */
static bool run_threads(struct scan *scan, struct store *store)
{
    sigset_t signals;
    sigset_t before;
    sigemptyset(&signals);
    sigaddset(&signals, SIGINT);
    sigaddset(&signals, SIGTERM);
    sigaddset(&signals, FINISHED_SIGNAL);
    pthread_sigmask(SIG_BLOCK, &signals, &before);
    scan->main_thread = pthread_self();

    struct engine_client client = {.self = scan, .select = select_entry, .deliver = deliver};
    pthread_t feeder;
    if (!(scan->writer = writer_start(store, &scan->database)) ||
        !(scan->engine = engine_start(&scan->engine_options, client)) ||
        (errno = pthread_create(&feeder, NULL, feed_engine, scan)) != 0) {
        _exit(complain("cannot start a thread: %s", strerror(errno)));
    }
    watch(scan, &signals);
    pthread_join(feeder, NULL);
    writer_stop(scan->writer, !scan->list_error);
    writer_destroy(scan->writer);
    engine_destroy(scan->engine);
    pthread_sigmask(SIG_SETMASK, &before, NULL);

    if (scan->list_error) {
        complain("cannot read the list %s: %s", scan->options->files_from,
                 scan->list_error == EILSEQ ? "it is UTF-16; save it as UTF-8" : strerror(scan->list_error));
    }
    return !scan->list_error;
}

static void describe_options(struct buffer *json, const struct scan *scan)
{
    const struct options *options = scan->options;
    buffer_add_string(json, "{\"paths\":");
    json_add_strings(json, &scan->scope.paths);
    buffer_add_string(json, ",\"exclude\":");
    json_add_strings(json, &options->exclusions);
    json_add_field(json, "files_from", options->files_from);
    buffer_add_string(json, ",\"schemas\":");
    json_add_strings(json, &options->schemas);
    buffer_add_string(json, ",\"digests\":[\"xxh3\"");
    for (enum digest_kind kind = DIGEST_XXH3 + 1; kind < DIGEST_COUNT; kind++) {
        if (options->engine.digests & DIGEST_BIT(kind)) {
            buffer_printf(json, ",\"%s\"", digest_name(kind));
        }
    }
    buffer_printf(json, "],\"deep\":%s,\"jobs\":%u}", options->engine.examine.deep ? "true" : "false",
                  options->engine.jobs ? options->engine.jobs : pool_cpu_count());
}

static int64_t begin_scan(struct scan *scan)
{
    struct buffer json = {0};
    describe_options(&json, scan);
    struct span root = buffer_span(&scan->scope.root);
    struct scan_description description = {
        .root = span_first(root, max_u64(root.size - 1, 1)),
        .options = buffer_string(&json),
        .io = backend_name(scan->engine_options.backend),
    };
    int64_t id = scan_insert(&scan->database, &description);
    buffer_free(&json);
    return id;
}

static int scan_into_database(struct scan *scan)
{
    struct database *database = &scan->database;
    const struct options *options = scan->options;
    scope_leave_out_database(&scan->scope, options->database);
    prepare_for_engine(&scan->engine_options);
    scan->id = begin_scan(scan);
    struct store *store = store_open(database, scan->id, scan->list >= 0);
    bool is_whole = !database->failed && run_threads(scan, store);
    store_close(store);
    if (!is_whole || database->failed) {
        return EXIT_FATAL;
    }
    if (!options->quiet) {
        view_summary(&(struct view_request){.database = database, .scan = scan->id, .stream = stdout});
    }
    return scan_has_status(database, scan->id, options->fail_on | 1U << STATUS_ERROR) ? EXIT_FOUND
                                                                                      : EXIT_CLEAN;
}

/* Returns false after a complaint. Nothing is written before all that the command names has been found. */
static bool find_inputs(struct scan *scan)
{
    const struct options *options = scan->options;
    const char *here[] = {".", NULL};
    struct string_list paths = options->operands.count ? options->operands : (struct string_list){here, 1, 0};
    if (!options->files_from && options->operands.count == 0) {
        return !complain("scan needs a PATH, or --files-from; see 'assay scan --help'");
    }
    size_t found = scope_init(&scan->scope, &paths, &options->exclusions);
    if (found < paths.count) {
        return !complain("cannot scan %s: %s", paths.items[found], strerror(errno));
    }
    if (!options->files_from) {
        return true;
    }
    if (paths.count > 1 || scan->scope.paths.items[0][0]) {
        return !complain(
            "with --files-from, the only PATH is the directory that the listed names start from");
    }
    scan->list = strcmp(options->files_from, "-") == 0 ? dup(STDIN_FILENO)
                                                       : open(options->files_from, O_RDONLY | O_CLOEXEC);
    return scan->list >= 0 || !complain("cannot open the list %s: %s", options->files_from, strerror(errno));
}

static int run(const struct options *options)
{
    struct scan scan = {.options = options, .engine_options = options->engine, .list = -1};
    int result = EXIT_FATAL;
    if (find_inputs(&scan)) {
        bool is_open = database_open(&scan.database, options->database, DATABASE_CREATE);
        result = finish_with_database(&scan.database, is_open ? scan_into_database(&scan) : EXIT_FATAL);
    }
    if (scan.list >= 0) {
        close(scan.list);
    }
    scope_free(&scan.scope);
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
                   "  assay scan /archive --db audit.db --digest md5,sha256\n"
                   "  assay scan /masters --deep --fail-on invalid --exclude '*.tmp'\n"
                   "  find . -newer stamp -print0 | assay scan --files-from -\n",
    .options = "db digest deep schemas jobs io files-from exclude fail-on quiet",
    .run = run,
};
