/* Every counter of a scan has a pseudo-random weight, and a record weighs as much as it adds to the counters.
 * A scan's runs must then weigh the same as its totals. A run weighs the difference of two running sums. */
#include "report/store/safety/recount.h"

#include "report/store/stored.h"

#include <inttypes.h>
#include <xxhash.h>

enum counter {
    COUNTER_RECORDS,
    COUNTER_POLICY_FAILURES,
    COUNTER_MEMBERS,
    COUNTER_MEMBER_BYTES,
    COUNTER_KIND_FILES,
    COUNTER_KIND_BYTES,
    COUNTER_RULE,
    COUNTER_IN_DIRECTORY, /* these two by status, with the bytes last */
    COUNTER_BELOW_DIRECTORY,
};

struct recount {
    struct database *database;
    struct loader loader;
    struct map balances; /* for each scan, the weight of its runs less that of its totals */
    struct buffer scratch;
};

static uint64_t weight(enum counter counter, uint64_t owner, uint64_t status)
{
    const uint64_t key[] = {counter, owner, status};
    return XXH3_64bits(key, sizeof key) | 1;
}

/* Of the scan in the row's first column. */
static uint64_t *balance_of(struct recount *recount, sqlite3_stmt *row)
{
    int64_t scan = sqlite3_column_int64(row, 0);
    return map_get(&recount->balances, span_of(&scan, sizeof scan));
}

static void check_fingerprint(struct recount *recount, const struct record *record, uint64_t stored)
{
    /* A baseline that was taken from a manifest has none. */
    bool has_none = stored == 0 && recount->database->format >= 2;
    if (!has_none && stored != record_fingerprint(record, &recount->scratch)) {
        database_fail_damaged(recount->database, "the record of %.*s%.*s does not match its fingerprint",
                              (int)record->directory.size, (const char *)record->directory.data,
                              (int)record->name.size, (const char *)record->name.data);
    }
}

/* The row has a state's id, directory, kind and fingerprint. */
static uint64_t weigh_state(struct recount *recount, sqlite3_stmt *row)
{
    const struct record *record = loader_get(&recount->loader, sqlite3_column_int64(row, 0));
    if (!record) {
        return 0;
    }
    check_fingerprint(recount, record, column_unsigned(row, 3));
    uint64_t directory = column_unsigned(row, 1);
    uint64_t kind = column_unsigned(row, 2);
    uint64_t sum = weight(COUNTER_RECORDS, 0, 0) + weight(COUNTER_KIND_FILES, kind, record->status) +
                   weight(COUNTER_KIND_BYTES, kind, record->status) * record->size +
                   weight(COUNTER_IN_DIRECTORY, directory, record->status) +
                   weight(COUNTER_IN_DIRECTORY, directory, STATUS_COUNT) * record->size;
    if (record->fails_policy) {
        sum += weight(COUNTER_POLICY_FAILURES, 0, 0);
    }
    if (record->container_size) {
        sum += weight(COUNTER_MEMBERS, 0, 0) + weight(COUNTER_MEMBER_BYTES, 0, 0) * record->size;
    }
    for (size_t index = 0; index < record->finding_count; index++) {
        if (!record_repeats_rule(record, index)) {
            sum += weight(COUNTER_RULE, (uintptr_t)record->findings[index].rule, 0);
        }
    }
    return sum;
}

static void add_runs(struct recount *recount)
{
    struct database *database = recount->database;
    sqlite3_stmt *state =
        database_statement(database, "SELECT id, directory, kind, fingerprint FROM state ORDER BY id");
    sqlite3_stmt *edge = database_statement(
        database,
        "SELECT scan, first - 1, -1 FROM member UNION ALL SELECT scan, last, 1 FROM member ORDER BY 2");
    uint64_t sum = 0;
    bool has_state = database_step(database, state);
    while (database_step(database, edge)) {
        while (has_state && sqlite3_column_int64(state, 0) <= sqlite3_column_int64(edge, 1)) {
            sum += weigh_state(recount, state);
            has_state = database_step(database, state);
        }
        /* Taking off a record for each id shows up a run that has a gap. */
        uint64_t up_to_edge = sum - weight(COUNTER_RECORDS, 0, 0) * column_unsigned(edge, 1);
        *balance_of(recount, edge) += up_to_edge * column_unsigned(edge, 2);
    }
    for (; has_state; has_state = database_step(database, state)) {
        weigh_state(recount, state);
    }
}

static void subtract_totals(struct recount *recount)
{
    struct database *database = recount->database;
    sqlite3_stmt *row =
        database_statement(database, "SELECT id, policy_failures, members, member_bytes FROM scan");
    while (database_step(database, row)) {
        *balance_of(recount, row) -= weight(COUNTER_POLICY_FAILURES, 0, 0) * column_unsigned(row, 1) +
                                     weight(COUNTER_MEMBERS, 0, 0) * column_unsigned(row, 2) +
                                     weight(COUNTER_MEMBER_BYTES, 0, 0) * column_unsigned(row, 3);
    }
    row = database_statement(database, "SELECT scan, kind, status, files, bytes FROM kind_total");
    while (database_step(database, row)) {
        uint64_t kind = column_unsigned(row, 1);
        uint64_t status = column_unsigned(row, 2);
        *balance_of(recount, row) -= weight(COUNTER_KIND_FILES, kind, status) * column_unsigned(row, 3) +
                                     weight(COUNTER_KIND_BYTES, kind, status) * column_unsigned(row, 4);
    }
    row = database_statement(database, "SELECT scan, rule, files FROM rule_total");
    while (database_step(database, row)) {
        const struct rule *rule = loader_rule(&recount->loader, sqlite3_column_int64(row, 1));
        *balance_of(recount, row) -= weight(COUNTER_RULE, (uintptr_t)rule, 0) * column_unsigned(row, 2);
    }
}

/* What lies below a directory is all that lies in and below its children. */
static void subtract_directory_totals(struct recount *recount)
{
    enum {
        FIRST_OWN = 3,
        FIRST_BELOW = FIRST_OWN + STATUS_COUNT + 1
    };
    sqlite3_stmt *row = database_statement(
        recount->database,
        "SELECT scan, directory, (SELECT parent FROM directory d WHERE d.id = t.directory), "
        "o0, o1, o2, o3, o4, o5, o_bytes, b0, b1, b2, b3, b4, b5, b_bytes "
        "FROM directory_total t");
    while (database_step(recount->database, row)) {
        uint64_t *balance = balance_of(recount, row);
        uint64_t directory = column_unsigned(row, 1);
        uint64_t parent = column_unsigned(row, 2);
        for (unsigned status = 0; status <= STATUS_COUNT; status++) {
            uint64_t own = column_unsigned(row, FIRST_OWN + (int)status);
            uint64_t below = column_unsigned(row, FIRST_BELOW + (int)status);
            *balance -= weight(COUNTER_IN_DIRECTORY, directory, status) * own +
                        weight(COUNTER_BELOW_DIRECTORY, directory, status) * below;
            if (parent) {
                *balance += weight(COUNTER_BELOW_DIRECTORY, parent, status) * (own + below);
            }
        }
    }
}

void recount_scans(struct database *database)
{
    struct recount recount = {.database = database, .balances.value_size = sizeof(uint64_t)};
    loader_init(&recount.loader, database);
    add_runs(&recount);
    subtract_totals(&recount);
    subtract_directory_totals(&recount);
    sqlite3_stmt *row = database_statement(database, "SELECT id FROM scan");
    while (database_step(database, row)) {
        if (*balance_of(&recount, row)) {
            database_fail_damaged(database, "the totals of scan %" PRId64 " do not match its files",
                                  (int64_t)sqlite3_column_int64(row, 0));
        }
    }
    loader_free(&recount.loader);
    map_clear(&recount.balances);
    buffer_free(&recount.scratch);
}
