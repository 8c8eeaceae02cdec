/* assay prune */
#include "report/store/prune.h"
#include "report/store/scans.h"
#include "report/write/style.h"
#include "scanner/cli/command.h"

#include <inttypes.h>

/* A scan goes by age only once its root has that many later complete scans, so the latest always stays. */
static const char choice_query[] =
    "SELECT id, root, strftime('%Y-%m-%dT%H:%M:%SZ', started, 'unixepoch'), finished IS NULL FROM scan old "
    "WHERE iif(?1, id = ?1, (?3 IS NULL OR started < CAST(strftime('%s', ?3) AS INTEGER)) AND ?2 <= (SELECT "
    "count(finished) FROM scan new "
    "WHERE (new.root, new.shard, new.shards) = (old.root, old.shard, old.shards) AND new.id > old.id)) ORDER "
    "BY id";

static bool is_date(struct database *database, const char *text)
{
    sqlite3_stmt *query = database_statement(database, "SELECT date(?1, '+0 days') = ?1");
    bind_string(query, 1, text);
    return database_integer(database, query) || database->failed;
}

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
    if (options->before && !is_date(&database, options->before)) {
        return finish_with_database(
            &database, complain("--before takes a date as YYYY-MM-DD, not '%s'", options->before));
    }
    scan_choose(&database, options->scan);
    struct buffer scans = {0};
    struct buffer text = {0};
    sqlite3_stmt *row =
        DATABASE_QUERY(&database, choice_query, options->scan, options->keep > 0 ? options->keep : 1);
    bind_string(row, 3, options->before);
    while (database_step(&database, row)) {
        int64_t scan = sqlite3_column_int64(row, 0);
        buffer_append(&scans, span_of(&scan, sizeof scan));
        buffer_printf(&text, "%s scan %" PRId64 " of ", options->dry_run ? "Would drop" : "Dropped", scan);
        style_add(&text, false, TONE_PLAIN, column_bytes(row, 1));
        buffer_printf(&text, ", started %s%s\n", column_string(row, 2),
                      sqlite3_column_int(row, 3) ? ", unfinished" : "");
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
    .description = "A root's latest complete scan is dropped only if --scan names it.\n\n"
                   "Examples:\n"
                   "  assay prune --keep 12\n"
                   "  assay prune --before 2026-01-01 --keep 3 --dry-run\n"
                   "  assay prune --scan 7\n",
    .options = "db keep before scan dry-run",
    .run = run,
};
