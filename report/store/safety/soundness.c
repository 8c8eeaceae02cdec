#include "report/store/safety/soundness.h"

#include "report/store/safety/guard.h"
#include "report/store/safety/recount.h"

/* SQL conditions. In the first two, 0 stands for none. */
#define NO_STATE(id) "(" id " AND NOT EXISTS (SELECT 1 FROM state WHERE state.id = " id "))"
#define NO_OCCASION(id) "(" id " AND " id " NOT IN (SELECT id FROM occasion))"
#define STATES_IN(first, last) "(SELECT count(*) FROM state WHERE state.id BETWEEN " first " AND " last ")"
#define HAS_GAP(first, last) STATES_IN(first, last) " != " last " - (" first ") + 1"

static const struct invariant {
    int first_format;
    const char *fault;
    const char *query; /* gives a row if the fault is there */
} invariants[] = {
    {1, "a folder's path does not follow from its name",
     "SELECT 1 FROM directory d LEFT JOIN directory p ON p.id = d.parent "
     "WHERE d.path IS NOT iif(d.parent, CAST(p.path || d.name AS BLOB), x'')"},
    {1, "a scan holds a file twice",
     "SELECT 1 FROM (SELECT first, last, lag(last) OVER (PARTITION BY scan ORDER BY first) AS before "
     "FROM member) WHERE first > last OR first <= before"},
    {1, "a scan is missing",
     "SELECT 1 FROM (SELECT scan FROM member UNION SELECT scan FROM coverage) "
     "WHERE scan NOT IN (SELECT id FROM scan)"},
    {1, "a scan's description is unreadable",
     "SELECT 1 FROM scan WHERE NOT json_valid(modules) OR NOT json_valid(options) OR instr(root, x'00') OR "
     "typeof(root) != 'blob' OR typeof(started) != 'integer' OR typeof(finished) NOT IN ('integer', 'null')"},
    {1, "a rule's description is unreadable",
     "SELECT 1 FROM rule WHERE instr(CAST(level || summary || coalesce(clause, '') || advice || "
     "coalesce(aliases, '') AS BLOB), x'00')"},
    {2, "the ledger holds a file twice",
     "SELECT 1 FROM (SELECT first, last, lag(last) OVER (PARTITION BY collection ORDER BY first) AS before "
     "FROM entry) WHERE first > last OR first <= before"},
    {2, "a file of the ledger is missing", "SELECT 1 FROM entry WHERE " HAS_GAP("first", "last")},
    {2, "a baseline is missing",
     "SELECT 1 FROM entry WHERE baseline_shift AND " HAS_GAP("first + baseline_shift",
                                                             "last + baseline_shift")},
    {2, "the date of a baseline or an alarm is missing",
     "SELECT 1 FROM entry WHERE " NO_OCCASION("based") " OR " NO_OCCASION("since")},
    {2, "the date of a read is missing",
     "SELECT 1 FROM entry WHERE " NO_OCCASION("seen") " OR " NO_OCCASION("read") " OR " NO_OCCASION(
         "matched")},
    {2, "the date of an event is missing", "SELECT 1 FROM event WHERE " NO_OCCASION("occasion")},
    {2, "what an event expected is missing",
     "SELECT 1 FROM event WHERE " NO_STATE("baseline") " OR " NO_STATE("old")},
    {2, "what an event found is missing",
     "SELECT 1 FROM event WHERE new AND " HAS_GAP("new", "new + count - 1")},
    {2, "a collection is missing",
     "SELECT 1 FROM (SELECT collection AS named FROM entry UNION SELECT collection FROM occasion) "
     "WHERE named NOT IN (SELECT id FROM collection)"},
};

static void check_pages(struct database *database)
{
    int64_t page_count = database_integer(database, database_statement(database, "PRAGMA page_count"));
    if (database->failed) {
        return;
    }
    int result = guard_read_all_pages(database->connection, page_count);
    if (result == SQLITE_IOERR_SHORT_READ) {
        database_fail_damaged(database, "its end is cut off");
    }
    database_take_result(database, result);
}

static void check_structure(struct database *database)
{
    sqlite3_stmt *row = database_statement(database, "PRAGMA main.integrity_check(1)");
    if (database_step(database, row) && strcmp(column_string(row, 0), "ok") != 0) {
        const char *last_line = strrchr(column_string(row, 0), '\n');
        database_fail_damaged(database, "SQLite's check says \"%s\"",
                              last_line ? last_line + 1 : column_string(row, 0));
    }
    sqlite3_reset(row);
}

static void add_without_comments_or_spaces(struct buffer *bare, struct span sql)
{
    while (sql.size) {
        struct span line = span_take_until(&sql, SPAN("\n"));
        struct span code = span_take_until(&line, SPAN("--"));
        for (size_t index = 0; index < code.size; index++) {
            if (code.data[index] != ' ') {
                buffer_add_byte(bare, code.data[index]);
            }
        }
    }
}

/* SQLite keeps each definition as it was written. Format 1 has nothing else to vouch for them. */
static void check_definitions(struct database *database)
{
    struct map stored = {.value_size = sizeof(bool)};
    struct buffer bare = {0};
    sqlite3_stmt *row = database_statement(database, "SELECT sql FROM sqlite_master WHERE sql != ''");
    while (database_step(database, row)) {
        bare.size = 0;
        add_without_comments_or_spaces(&bare, span_of_string(column_string(row, 0)));
        *(bool *)map_get(&stored, buffer_span(&bare)) = true;
    }
    bare.size = 0;
    add_without_comments_or_spaces(&bare, span_of_string(database_schema));
    for (struct span rest = buffer_span(&bare); rest.size;) {
        if (!*(bool *)map_get(&stored, span_take_until(&rest, SPAN(";")))) {
            database_fail_damaged(database, "the definition of a table or a view has changed");
        }
    }
    buffer_free(&bare);
    map_clear(&stored);
}

bool soundness_check(struct database *database)
{
    if (database->failed) {
        return false;
    }
    database_run(database, "SAVEPOINT soundness");
    check_pages(database);
    check_structure(database);
    if (database->format == 1) {
        check_definitions(database);
    }
    for (const struct invariant *each = invariants; each < invariants + COUNT_OF(invariants); each++) {
        if (database->format >= each->first_format &&
            database_integer(database, database_statement(database, each->query))) {
            database_fail_damaged(database, "%s", each->fault);
        }
    }
    recount_scans(database);
    database_reset_statements(database);
    return database_run(database, "RELEASE soundness");
}
