#include "report/store/runs.h"

#include "report/store/scans.h"
#include "report/store/stored.h"

#include <stdlib.h>

/* The header of a state's row takes a byte for each of its columns. */
#define LEAST_STATE_BYTES 24

void runs_add(struct runs *runs, int64_t first, int64_t last)
{
    if (first > last) {
        return;
    }
    if (runs->count && runs->items[runs->count - 1].last == first - 1) {
        runs->items[runs->count - 1].last = last;
        return;
    }
    if (runs->count == runs->capacity) {
        runs->capacity = 2 * runs->capacity + 1;
        runs->items = must_reallocate(runs->items, runs->capacity * sizeof *runs->items);
    }
    runs->items[runs->count++] = (struct run){first, last};
}

void runs_subtract(struct runs *runs, const struct runs *taken)
{
    struct runs left = {0};
    size_t next = 0;
    for (size_t index = 0; index < runs->count; index++) {
        struct run run = runs->items[index];
        for (; next < taken->count && taken->items[next].first <= run.last; next++) {
            struct run gap = taken->items[next];
            runs_add(&left, run.first, gap.first - 1);
            if (gap.last >= run.first) {
                run.first = gap.last + 1;
            }
            if (gap.last > run.last) {
                break;
            }
        }
        runs_add(&left, run.first, run.last);
    }
    runs_free(runs);
    *runs = left;
}

uint64_t runs_size(const struct runs *runs)
{
    uint64_t size = 0;
    for (size_t index = 0; index < runs->count; index++) {
        size += (uint64_t)(runs->items[index].last - runs->items[index].first + 1);
    }
    return size;
}

void runs_free(struct runs *runs)
{
    free(runs->items);
    *runs = (struct runs){0};
}

static uint64_t most_states(struct database *database)
{
    int64_t pages = database_integer(database, database_statement(database, "PRAGMA page_count"));
    int64_t page_size = database_integer(database, database_statement(database, "PRAGMA page_size"));
    return (uint64_t)(pages * page_size / LEAST_STATE_BYTES);
}

struct runs runs_of_scan(struct database *database, int64_t scan)
{
    struct runs runs = {0};
    int64_t highest = database_integer(database, database_statement(database, "SELECT max(id) FROM state"));
    sqlite3_stmt *row =
        DATABASE_QUERY(database, "SELECT first, last FROM member WHERE scan = ?1 ORDER BY first", scan);
    for (int64_t previous = 0; database_step(database, row);) {
        struct run run = {sqlite3_column_int64(row, 0), sqlite3_column_int64(row, 1)};
        if (run.first <= previous || run.last > highest || run.last == INT64_MAX) {
            database_fail_damaged(database, "a scan's files are out of order");
        } else if (run.first <= run.last) {
            runs_add(&runs, run.first, run.last);
            previous = run.last;
        }
    }
    if (runs_size(&runs) > most_states(database)) {
        database_fail_damaged(database, "a scan lists more files than it can hold");
        runs_free(&runs);
    }
    return runs;
}

struct runs runs_of_unread(struct database *database, int64_t scan)
{
    struct runs runs = {0};
    if (scan_tally(database, scan).files[STATUS_ERROR]) {
        sqlite3_stmt *row = DATABASE_QUERY(database,
                                           "SELECT s.id FROM " SQL_STATES " WHERE m.scan = ?1 "
                                           "AND s.status = ?2 AND s.xxh3 IS NULL AND s.type != ?3 ORDER BY 1",
                                           scan, STATUS_ERROR, ENTRY_SYMLINK);
        while (database_step(database, row)) {
            runs_add(&runs, sqlite3_column_int64(row, 0), sqlite3_column_int64(row, 0));
        }
    }
    return runs;
}

uint64_t runs_count_files(struct database *database, int64_t scan)
{
    int64_t files = database_integer(
        database, DATABASE_QUERY(database, "SELECT sum(last - first + 1) FROM member WHERE scan = ?1", scan));
    return min_u64((uint64_t)files, most_states(database));
}

uint64_t runs_count_carried(struct database *database, int64_t scan)
{
    return (uint64_t)database_integer(
        database, DATABASE_QUERY(database, "SELECT carried FROM scans WHERE scan_id = ?1", scan));
}

bool runs_have_read(struct database *database, int64_t scan, int64_t state)
{
    return database_integer(database,
                            DATABASE_QUERY(database,
                                           "SELECT last >= ?2 AND NOT carried FROM member "
                                           "WHERE scan = ?1 AND first <= ?2 ORDER BY first DESC LIMIT 1",
                                           scan, state));
}
