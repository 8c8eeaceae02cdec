#include "report/store/ledger/schedule.h"

#include "report/store/ledger/entries.h"

/* SQL for the entries `e` that the scan ?1, whose occasion is `o`, has met. ?2 is USUAL_ALARMS. */
#define SQL_MET                                                                                           \
    "FROM occasion o CROSS JOIN entry e ON e.collection = o.collection WHERE o.scan = ?1 AND e.role = 0 " \
    "AND e.seen >= o.id AND e.based < o.id AND e.baseline_shift IS NOT NULL AND NOT e.alarms & ?2 "

struct schedule_visit {
    struct database *database;
    void (*visit)(void *self, const struct scheduled_file *file);
    void *self;
    int64_t directory; /* whose path is at hand */
    struct buffer path;
};

struct schedule_size schedule_size(struct database *database, int64_t collection)
{
    struct schedule_size size = {0};
    sqlite3_stmt *row = DATABASE_QUERY(
        database, "SELECT sum(last - first + 1), max(last) FROM entry WHERE collection = ?1 AND role = ?2",
        collection, ROLE_FILE);
    while (database_step(database, row)) {
        size = (struct schedule_size){column_unsigned(row, 0), sqlite3_column_int64(row, 1)};
    }
    /* The caller takes memory by these. */
    int64_t states = database_integer(database, database_statement(database, "SELECT max(id) FROM state"));
    if (size.last_state < 0 || size.last_state > states || size.files > (uint64_t)size.last_state) {
        database_fail_damaged(database, "the ledger names files' rows that are missing");
        return (struct schedule_size){0};
    }
    return size;
}

/* Neighbouring states mostly lie in one directory, so its path is fetched only when that changes. */
static void visit_range(struct schedule_visit *visit, struct state_range range, bool is_in_doubt)
{
    struct database *database = visit->database;
    sqlite3_stmt *row =
        DATABASE_QUERY(database, "SELECT id, directory, name FROM state WHERE id BETWEEN ?1 AND ?2",
                       range.first, range.last);
    while (database_step(database, row)) {
        if (sqlite3_column_int64(row, 1) != visit->directory) {
            visit->directory = sqlite3_column_int64(row, 1);
            visit->path.size = 0;
            sqlite3_stmt *path =
                DATABASE_QUERY(database, "SELECT path FROM directory WHERE id = ?1", visit->directory);
            while (database_step(database, path)) {
                buffer_append(&visit->path, column_bytes(path, 0));
            }
        }
        visit->visit(visit->self, &(struct scheduled_file){buffer_span(&visit->path), column_bytes(row, 2),
                                                           sqlite3_column_int64(row, 0), is_in_doubt});
    }
}

void schedule_each(struct database *database, int64_t collection,
                   void (*visit)(void *self, const struct scheduled_file *file), void *self)
{
    struct schedule_visit state = {.database = database, .visit = visit, .self = self};
    sqlite3_stmt *row = DATABASE_QUERY(
        database,
        "SELECT first, last, alarms & ?3 OR NOT matched FROM entry WHERE collection = ?1 AND role = ?2",
        collection, ROLE_FILE, USUAL_ALARMS);
    while (database_step(database, row)) {
        visit_range(&state, (struct state_range){sqlite3_column_int64(row, 0), sqlite3_column_int64(row, 1)},
                    sqlite3_column_int(row, 2));
    }
    buffer_free(&state.path);
}

struct schedule_progress schedule_progress(struct database *database, int64_t scan)
{
    struct schedule_progress progress = {0};
    sqlite3_stmt *row = DATABASE_QUERY(database,
                                       "SELECT sum((last - first + 1) * (matched < o.id)), sum((last - first "
                                       "+ 1) * (matched >= o.id)) " SQL_MET,
                                       scan, USUAL_ALARMS);
    while (database_step(database, row)) {
        progress = (struct schedule_progress){column_unsigned(row, 0), column_unsigned(row, 1)};
    }
    return progress;
}

void schedule_each_waiting(struct database *database, int64_t scan, uint64_t limit,
                           void (*visit)(void *self, const struct scheduled_file *file), void *self)
{
    struct schedule_visit state = {.database = database, .visit = visit, .self = self};
    sqlite3_stmt *row = DATABASE_QUERY(database,
                                       "SELECT first, last " SQL_MET
                                       "AND matched BETWEEN 1 AND o.id - 1 ORDER BY matched, first LIMIT ?3",
                                       scan, USUAL_ALARMS, (int64_t)limit);
    while (limit && database_step(database, row)) {
        int64_t first = sqlite3_column_int64(row, 0);
        uint64_t count = min_u64((uint64_t)(sqlite3_column_int64(row, 1) - first + 1), limit);
        visit_range(&state, (struct state_range){first, first + (int64_t)count - 1}, false);
        limit -= count;
    }
    sqlite3_reset(row);
    buffer_free(&state.path);
}
