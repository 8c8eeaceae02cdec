#include "report/store/prune.h"

static const char *const scan_deletions[] = {
    "DELETE FROM member WHERE scan = ?1",          "DELETE FROM coverage WHERE scan = ?1",
    "DELETE FROM kind_total WHERE scan = ?1",      "DELETE FROM rule_total WHERE scan = ?1",
    "DELETE FROM directory_total WHERE scan = ?1", "DELETE FROM scan WHERE id = ?1",
};

static void drop_states(struct database *database, int64_t first, int64_t last)
{
    if (first <= last) {
        database_step(database,
                      DATABASE_QUERY(database, "DELETE FROM state WHERE id BETWEEN ?1 AND ?2", first, last));
        database_step(database, DATABASE_QUERY(database, "DELETE FROM finding WHERE state BETWEEN ?1 AND ?2",
                                               first, last));
    }
}

/* The states to drop are the gaps between the runs of the scans that remain, and of those that the ledger
 * names. */
static void drop_unused_states(struct database *database)
{
    int64_t covered = 0;
    sqlite3_stmt *row = database_statement(
        database,
        "SELECT first, last FROM member UNION ALL SELECT first, last FROM entry UNION ALL "
        "SELECT first + baseline_shift, last + baseline_shift FROM entry WHERE baseline_shift UNION ALL "
        "SELECT new, new + count - 1 FROM event WHERE new UNION ALL SELECT old, old FROM event WHERE old "
        "UNION ALL "
        "SELECT baseline, baseline FROM event WHERE baseline ORDER BY 1");
    while (database_step(database, row)) {
        drop_states(database, covered + 1, sqlite3_column_int64(row, 0) - 1);
        covered = sqlite3_column_int64(row, 1) > covered ? sqlite3_column_int64(row, 1) : covered;
    }
    drop_states(database, covered + 1, INT64_MAX);
}

void prune_scans(struct database *database, const int64_t *scans, size_t count)
{
    database_begin(database);
    for (size_t index = 0; index < count; index++) {
        for (size_t table = 0; table < COUNT_OF(scan_deletions); table++) {
            database_step(database, DATABASE_QUERY(database, scan_deletions[table], scans[index]));
        }
    }
    drop_unused_states(database);
    database_run(
        database,
        "DELETE FROM document WHERE id NOT IN (SELECT properties FROM state UNION SELECT "
        "policies FROM state);"
        "WITH RECURSIVE used (id) AS (SELECT directory FROM state UNION SELECT directory FROM "
        "directory_total UNION "
        "SELECT d.parent FROM used JOIN directory d USING (id)) DELETE FROM directory WHERE id NOT IN used");
    database_commit(database);
    database_compact(database);
}
