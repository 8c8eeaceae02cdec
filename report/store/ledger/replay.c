#include "report/store/ledger/replay.h"

#include "report/store/ledger/collections.h"
#include "report/store/ledger/conclusion.h"
#include "report/store/ledger/intake.h"

static const char schema[] = {
#include "report/store/ledger/ledger.sql.inc"
};

void ledger_create(struct database *database, bool is_temporary)
{
    struct buffer sql = {0};
    for (struct span rest = span_of_string(schema); rest.size;) {
        buffer_append(&sql, span_take_until(&rest, SPAN("\nCREATE ")));
        /* An index lies where its table does. */
        bool is_marked = is_temporary && !span_starts_with(rest, SPAN("INDEX"));
        if (rest.size) {
            buffer_add_string(&sql, is_marked ? "\nCREATE TEMP " : "\nCREATE ");
        }
    }
    database_run(database, buffer_string(&sql));
    buffer_free(&sql);
}

static void replay_scan(struct database *database, int64_t scan, int64_t occasion, bool is_finished)
{
    struct intake intake;
    intake_begin(&intake, database, occasion);
    sqlite3_stmt *run = DATABASE_QUERY(
        database, "SELECT first, last, carried FROM member WHERE scan = ?1 ORDER BY first", scan);
    while (database_step(database, run)) {
        intake_take(&intake, (struct state_range){sqlite3_column_int64(run, 0), sqlite3_column_int64(run, 1)},
                    sqlite3_column_int(run, 2) ? SIGHTING_CARRIED : SIGHTING_READ);
    }
    intake_flush(&intake);
    if (is_finished) {
        conclude_scan(&intake.occasion, scan, &(struct scan_ending){0});
    }
}

void ledger_replay(struct database *database)
{
    /* A merged scan may be older than one with a lower id. */
    sqlite3_stmt *row = database_statement(
        database, "SELECT id, root, started, finished IS NOT NULL FROM scan ORDER BY started, id");
    while (database_step(database, row)) {
        struct occasion_description description = {
            .collection =
                collection_take(database, &(struct collection_choice){.root = column_bytes(row, 1)}),
            .scan = sqlite3_column_int64(row, 0),
            .time = sqlite3_column_int64(row, 2),
        };
        replay_scan(database, description.scan, occasion_insert(database, &description),
                    sqlite3_column_int(row, 3));
    }
}
