/* assay prune */
#include "report/store/prune.h"
#include "report/store/scans.h"
#include "report/write/style.h"
#include "scanner/cli/command.h"

#include <inttypes.h>

static int run(const struct options *options)
{
    bool by_age = options->keep >= 0 || options->before;
    if (by_age == (options->scan != 0)) {
        return complain("prune needs --keep N, --before DATE or both; or else --scan ID");
    }
    if (options->keep == 0) {
        return complain("--keep must be at least 1; to drop a root's last scan, name it with --scan");
    }
    struct database database;
    database_open(&database, options->database, options->dry_run ? DATABASE_READ : DATABASE_WRITE);
    if (options->before && !scans_take_date(&database, options->before) && !database.failed) {
        return finish_with_database(
            &database, complain("--before takes a date as YYYY-MM-DD, not '%s'", options->before));
    }
    scan_choose(&database, options->scan);
    struct buffer scans = {0};
    struct buffer text = {0};
    /* A scan goes by age only once its root has later complete scans, so the latest always stays. */
    struct query chosen =
        scans_to_prune(&database, options->scan, options->keep > 0 ? options->keep : 1, options->before);
    for (struct scan_facts scan; scans_next(&chosen, &scan);) {
        buffer_append(&scans, span_of(&scan.id, sizeof scan.id));
        buffer_printf(&text, "%s scan %" PRId64 " of ", options->dry_run ? "Would drop" : "Dropped", scan.id);
        style_add(&text, false, TONE_PLAIN, scan.root);
        buffer_printf(&text, ", started %s%s\n", scan.started_text, scan.is_complete ? "" : ", unfinished");
    }
    if (scans.size && !options->dry_run) {
        prune_scans(&database, (const int64_t *)scans.data, scans.size / sizeof(int64_t));
    }
    if (!database.failed) {
        fputs(scans.size ? buffer_string(&text) : "No scan is old enough to drop.\n", stdout);
    }
    buffer_free(&scans);
    buffer_free(&text);
    return finish_with_database(&database, EXIT_CLEAN);
}

const struct command prune_command = {
    .name = "prune",
    .operands = "",
    .summary = "Drop old scans from a database, and give their space back.",
    .description =
        "A root's latest complete scan, and its latest full one, are dropped only if --scan names them.\n"
        "The ledger is never dropped: baselines, alarms and history stay.\n\n"
        "Examples:\n"
        "  assay prune --keep 12\n"
        "  assay prune --before 2026-01-01 --keep 3 --dry-run\n"
        "  assay prune --scan 7\n",
    .options = "db keep before scan dry-run",
    .run = run,
};
