#include "report/store/ledger/entries.h"

/* All that the files of a row have in common. */
#define SQL_FIELDS \
    "role, file_shift, baseline_shift, origin, based, seen, read, matched, alarms, since, folder"

enum entry_column {
    COLUMN_FIRST,
    COLUMN_LAST,
    COLUMN_ROLE,
    COLUMN_FILE_SHIFT,
    COLUMN_BASELINE_SHIFT,
    COLUMN_ORIGIN,
    COLUMN_BASED,
    COLUMN_SEEN,
    COLUMN_READ,
    COLUMN_MATCHED,
    COLUMN_ALARMS,
    COLUMN_SINCE,
    COLUMN_FOLDER,
    COLUMN_COUNT
};

bool entries_get(const struct entries *entries, int64_t state, struct ledger_entry *entry)
{
    struct database *database = entries->database;
    sqlite3_stmt *row = DATABASE_QUERY(database,
                                       "SELECT first, last, " SQL_FIELDS " FROM entry "
                                       "WHERE collection = ?1 AND first <= ?2 ORDER BY first DESC LIMIT 1",
                                       entries->collection, state);
    bool is_found = database_step(database, row) && sqlite3_column_int64(row, COLUMN_LAST) >= state;
    if (is_found) {
        bool has_baseline = sqlite3_column_type(row, COLUMN_BASELINE_SHIFT) != SQLITE_NULL;
        *entry = (struct ledger_entry){
            .state = state,
            .role = column_below(database, row, COLUMN_ROLE, ROLE_COUNT),
            .file = state + sqlite3_column_int64(row, COLUMN_FILE_SHIFT),
            .baseline = has_baseline ? state + sqlite3_column_int64(row, COLUMN_BASELINE_SHIFT) : 0,
            .origin = column_below(database, row, COLUMN_ORIGIN, ORIGIN_COUNT),
            .based = sqlite3_column_int64(row, COLUMN_BASED),
            .seen = sqlite3_column_int64(row, COLUMN_SEEN),
            .read = sqlite3_column_int64(row, COLUMN_READ),
            .matched = sqlite3_column_int64(row, COLUMN_MATCHED),
            .alarms = column_below(database, row, COLUMN_ALARMS, ALARM_BIT(EVENT_KIND_COUNT)),
            .since = sqlite3_column_int64(row, COLUMN_SINCE),
            .folder = sqlite3_column_int64(row, COLUMN_FOLDER),
        };
    }
    sqlite3_reset(row);
    return is_found;
}

bool entries_get_by_path_of(const struct entries *entries, int64_t state, struct ledger_entry *entry)
{
    int64_t found = database_integer(
        entries->database,
        DATABASE_QUERY(entries->database,
                       "SELECT s.id FROM state given CROSS JOIN state s USING (directory, name) "
                       "WHERE given.id = ?2 AND " SQL_IN_LEDGER " AND (s.type = 1) = (given.type = 1) "
                       "ORDER BY s.id DESC",
                       entries->collection, state));
    return found && entries_get(entries, found, entry);
}

void entries_add(const struct entries *entries, const struct ledger_entry *entry, int64_t count)
{
    database_step(
        entries->database,
        DATABASE_QUERY(entries->database,
                       "INSERT INTO entry VALUES (?1, ?2, ?2 + ?3 - 1, ?4, ?5 - ?2, nullif(?6, 0) - ?2, "
                       "?7, ?8, ?9, ?10, ?11, ?12, ?13, ?14)",
                       entries->collection, entry->state, count, entry->role, entry->file, entry->baseline,
                       entry->origin, entry->based, entry->seen, entry->read, entry->matched, entry->alarms,
                       entry->alarms ? entry->since : 0, entry->folder));
}

/* Makes `state` the first of its row. */
static void split_before(const struct entries *entries, int64_t state)
{
    struct database *database = entries->database;
    sqlite3_stmt *row = DATABASE_QUERY(
        database,
        "SELECT first, last FROM entry WHERE collection = ?1 AND first < ?2 ORDER BY first DESC LIMIT 1",
        entries->collection, state);
    bool is_inside = database_step(database, row) && sqlite3_column_int64(row, COLUMN_LAST) >= state;
    int64_t first = is_inside ? sqlite3_column_int64(row, COLUMN_FIRST) : 0;
    sqlite3_reset(row);
    if (!is_inside) {
        return;
    }
    database_step(database, DATABASE_QUERY(database,
                                           "INSERT INTO entry SELECT collection, ?3, last, " SQL_FIELDS
                                           " FROM entry WHERE collection = ?1 AND first = ?2",
                                           entries->collection, first, state));
    database_step(database,
                  DATABASE_QUERY(database,
                                 "UPDATE entry SET last = ?3 - 1 WHERE collection = ?1 AND first = ?2",
                                 entries->collection, first, state));
}

void entries_isolate(const struct entries *entries, struct state_range range)
{
    split_before(entries, range.first);
    split_before(entries, range.last + 1);
}

void entries_remove(const struct entries *entries, int64_t state)
{
    entries_isolate(entries, (struct state_range){state, state});
    database_step(entries->database,
                  DATABASE_QUERY(entries->database, "DELETE FROM entry WHERE collection = ?1 AND first = ?2",
                                 entries->collection, state));
}

void entries_replace(const struct entries *entries, int64_t state, const struct ledger_entry *entry)
{
    entries_remove(entries, state);
    entries_add(entries, entry, 1);
}

/* Appends the ranges that more than one row could be joined into. */
static void find_joins(const struct entries *entries, struct buffer *ranges)
{
    sqlite3_stmt *row =
        DATABASE_QUERY(entries->database,
                       "SELECT first, last, " SQL_FIELDS " FROM entry WHERE collection = ?1 ORDER BY first",
                       entries->collection);
    int64_t before[COLUMN_COUNT] = {[COLUMN_LAST] = -1};
    bool is_joining = false;
    while (database_step(entries->database, row)) {
        int64_t values[COLUMN_COUNT];
        for (int column = 0; column < COLUMN_COUNT; column++) {
            bool is_null = column == COLUMN_BASELINE_SHIFT && sqlite3_column_type(row, column) == SQLITE_NULL;
            values[column] = is_null ? INT64_MIN : sqlite3_column_int64(row, column);
        }
        bool goes_on = values[COLUMN_FIRST] - 1 == before[COLUMN_LAST] &&
                       memcmp(values + COLUMN_ROLE, before + COLUMN_ROLE,
                              (COLUMN_COUNT - COLUMN_ROLE) * sizeof values[0]) == 0;
        if (goes_on && is_joining) {
            ((struct state_range *)(ranges->data + ranges->size))[-1].last = values[COLUMN_LAST];
        } else if (goes_on) {
            struct state_range range = {before[COLUMN_FIRST], values[COLUMN_LAST]};
            buffer_append(ranges, span_of(&range, sizeof range));
        }
        is_joining = goes_on;
        memcpy(before, values, sizeof before);
    }
}

void entries_join(const struct entries *entries)
{
    static const char *const steps[] = {
        "DELETE FROM entry WHERE collection = ?1 AND first > ?2 AND first <= ?3",
        "UPDATE entry SET last = ?3 WHERE collection = ?1 AND first = ?2",
    };
    struct buffer ranges = {0};
    find_joins(entries, &ranges);
    for (size_t index = 0; index < ranges_count(&ranges); index++) {
        struct state_range range = ranges_at(&ranges, index);
        for (size_t step = 0; step < COUNT_OF(steps); step++) {
            database_step(entries->database, DATABASE_QUERY(entries->database, steps[step],
                                                            entries->collection, range.first, range.last));
        }
    }
    buffer_free(&ranges);
}

void entries_collect(const struct entries *entries, sqlite3_stmt *rows, struct buffer *ranges)
{
    while (database_step(entries->database, rows)) {
        ranges_add(ranges, sqlite3_column_int64(rows, 0), sqlite3_column_int64(rows, 1));
    }
}

void entries_each(const struct entries *entries, const struct buffer *ranges,
                  void (*visit)(void *self, struct ledger_entry *entry), void *self)
{
    for (size_t index = 0; index < ranges_count(ranges); index++) {
        struct state_range range = ranges_at(ranges, index);
        for (int64_t state = range.first; state <= range.last && !entries->database->failed; state++) {
            struct ledger_entry entry;
            if (entries_get(entries, state, &entry)) {
                visit(self, &entry);
            }
        }
    }
}
