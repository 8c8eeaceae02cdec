/* The table `entry`, which holds runs of files, as if it held each file by itself. Private to this folder. */
#ifndef ASSAY_REPORT_STORE_LEDGER_ENTRIES_H
#define ASSAY_REPORT_STORE_LEDGER_ENTRIES_H

#include "report/store/database.h"
#include "report/store/ledger/ledger.h"
#include "report/store/ledger/ranges.h"

/* Both are stored in databases: never renumber. */
enum ledger_role {
    ROLE_FILE,
    ROLE_MEMBER,
    ROLE_FOLDER, /* one that cannot be listed, for as long as that lasts */
    ROLE_COUNT
};

enum baseline_origin {
    ORIGIN_FIRST_READ,
    ORIGIN_MANIFEST,
    ORIGIN_PERSON,
    ORIGIN_EDIT,
    ORIGIN_COUNT
};

/* An SQL condition: whether the state `s` is that of an entry of the collection ?1. */
#define SQL_IN_LEDGER \
    "(SELECT last FROM entry WHERE collection = ?1 AND first <= s.id ORDER BY first DESC LIMIT 1) >= s.id"

/* One file. ledger.sql says what the fields mean. */
struct ledger_entry {
    int64_t state;
    enum ledger_role role;
    int64_t file;
    int64_t baseline; /* a state, or 0 */
    enum baseline_origin origin;
    int64_t based;
    int64_t seen;
    int64_t read;
    int64_t matched;
    unsigned alarms;
    int64_t since;
    int64_t folder;
};

struct entries {
    struct database *database;
    int64_t collection;
};

/* Each returns whether there is one. A folder and a file of the same path have an entry each. */
bool entries_get(const struct entries *entries, int64_t state, struct ledger_entry *entry);
bool entries_get_by_path_of(const struct entries *entries, int64_t state, struct ledger_entry *entry);

/* Adds `count` files that are like `entry`, but that state, file and baseline go up by one with each. */
void entries_add(const struct entries *entries, const struct ledger_entry *entry, int64_t count);
void entries_remove(const struct entries *entries, int64_t state);
void entries_replace(const struct entries *entries, int64_t state, const struct ledger_entry *entry);

/* Ends rows at both edges of the range, so that one statement can change just the files in it. */
void entries_isolate(const struct entries *entries, struct state_range range);

/* Makes one row of neighbours that have become alike. */
void entries_join(const struct entries *entries);

/* Appends a struct state_range for each row of a query, so that the table can be changed while they are gone
 * through. */
void entries_collect(const struct entries *entries, sqlite3_stmt *rows, struct buffer *ranges);

/* Visits each entry in those ranges that is still there. The visitor may change the table. */
void entries_each(const struct entries *entries, const struct buffer *ranges,
                  void (*visit)(void *self, struct ledger_entry *entry), void *self);

#endif
