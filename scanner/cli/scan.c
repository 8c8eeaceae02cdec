/* assay scan */
#include "scanner/jobs/scan/scan.h"
#include "io/base/calendar.h"
#include "io/os/process.h"
#include "report/store/ledger/collections.h"
#include "report/store/scans.h"
#include "report/views/views.h"
#include "scanner/cli/command.h"
#include "scanner/cli/progress_line.h"

#include <inttypes.h>
#include <time.h>

#define SECONDS_A_DAY 86400
#define MOST_NIGHTS_SHOWN 36500 /* a later date would not fit the clock */

static struct scan_request request_of(const struct options *options)
{
    return (struct scan_request){
        .database = options->database,
        .paths = options->operands,
        .files_from = options->files_from,
        .endpoint = options->endpoint,
        .exclusions = options->exclusions,
        .policies = options->policies,
        .shard = options->shard,
        .engine = options->engine,
        .timeout = options->timeout,
        .resumes = options->resume,
        .reads_changed = options->changed,
        .catches_signals = true,
        .collection = options->collection,
        .alarms = options->alarms,
        .baseline = options->baseline,
        .encoding = options->encoding,
        .columns = options->columns,
        .oldest_percent = options->oldest_percent,
        .window_seconds = options->window_seconds,
        .schemas = options->schemas,
        .modules = options->modules,
        .tools = options->tools,
    };
}

static void tell_of_resuming(void *self, int64_t scan, bool is_resumed)
{
    (void)self;
    if (is_resumed) {
        complain("resuming scan %" PRId64, scan);
    }
}

static void tell_of_round(struct rolling_result rolled)
{
    if (!rolled.has_walked) {
        puts("\nThe time was up before all new files and open alarms had been read. The next run goes on "
             "with them.");
    } else if (rolled.waiting == 0) {
        puts("\nEvery file was read, so this was a full round.");
    } else if (rolled.verified == 0) {
        printf("\nNo other file was verified, so no full round is in sight. Still waiting: %s.\n",
               GROUPED(rolled.waiting));
    } else {
        uint64_t runs = (rolled.waiting + rolled.verified - 1) / rolled.verified;
        int64_t last_night = time(NULL) + (int64_t)min_u64(runs, MOST_NIGHTS_SHOWN) * SECONDS_A_DAY;
        printf("\nVerified %s of %s files. At this pace a full round takes %s more run%s: at one a night, "
               "until %.10s.\n",
               GROUPED(rolled.verified), GROUPED(rolled.verified + rolled.waiting), GROUPED(runs),
               runs == 1 ? "" : "s", UTC_TIME(last_night * NANOSECONDS));
    }
}

static int conclude(struct scan_result *result, const struct options *options)
{
    struct database *database = &result->database;
    if (!options->quiet) {
        view_summary(&(struct view_request){.database = database, .scan = result->scan, .stream = stdout});
    }
    if (!options->quiet && (options->oldest_percent > 0 || options->window_seconds > 0)) {
        tell_of_round(result->rolling);
    }
    if (!options->quiet && result->scan == 1 && !options->engine.examine.signatures && !options->signatures) {
        puts("\nTo give every file a PRONOM id, install the signatures with 'assay signatures update'.");
    }
    bool fails = options->fail_on_policy && scan_policy_failures(database, result->scan);
    fails |= options->fail_on_alarm && collection_alarms(database, result->collection);
    for (enum status status = 0; status < STATUS_COUNT; status++) {
        fails |= result->tally.files[status] && (status == STATUS_ERROR || options->fail_on & 1U << status);
    }
    return finish_with_database(database, fails ? EXIT_FOUND : EXIT_CLEAN);
}

static int run(const struct options *options)
{
    if (!options->files_from && options->operands.count == 0) {
        return complain("scan needs a PATH, or --files-from; see 'assay scan --help'");
    }
    struct progress_line line = {0};
    struct scan_listener listener = {0};
    if (!options->quiet) {
        listener.begun = tell_of_resuming;
        listener.progress = progress_line_listener(&line);
    }
    struct scan_request request = request_of(options);
    struct scan_result result;
    struct messages messages = terminal_messages();
    bool is_complete = scan_run(&request, listener, &result, &messages);
    progress_line_erase(&line);
    if (is_complete) {
        return conclude(&result, options);
    }
    complain_of(&messages);
    if (result.signal) {
        process_die_of(result.signal);
    }
    return EXIT_FATAL;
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
                   "  assay scan /new/archive --collection masters --oldest 5 --for 6h --fail-on alarm\n"
                   "  assay scan delivery --baseline checksums.md5\n"
                   "  find . -newer stamp -print0 | assay scan --files-from -\n"
                   "  assay scan s3://masters/2024 --unpack --changed\n",
    .options = "db digest deep schemas signatures whole-file policy jobs io queue-depth files-from exclude "
               "resume changed "
               "collection alarms baseline column encoding oldest for shard timeout "
               "rate direct fail-on unpack module tool endpoint quiet",
    .run = run,
};
