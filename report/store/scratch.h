/* A temporary database, which sorts and counts more than memory should hold. It makes a file only when its
 * cache overflows, and leaves none behind. */
#ifndef ASSAY_REPORT_STORE_SCRATCH_H
#define ASSAY_REPORT_STORE_SCRATCH_H

#include "report/store/database.h"

/* `name` stands for it in messages. Close it with database_close(), which also ends its tables. */
void scratch_open(struct database *database, const char *name);

/* A number, unless `bytes` has data. Bytes that are read back have a NUL after them. */
struct scratch_value {
    int64_t number;
    struct span bytes;
};

static inline struct scratch_value scratch_number(int64_t number)
{
    return (struct scratch_value){.number = number};
}

static inline struct scratch_value scratch_bytes(struct span bytes)
{
    return (struct scratch_value){.bytes = bytes.size ? bytes : SPAN("")};
}

static inline struct scratch_value scratch_string(const char *string)
{
    return scratch_bytes(span_of_string(string ? string : ""));
}

static inline const char *scratch_string_of(struct scratch_value value)
{
    return (const char *)value.bytes.data;
}

/* Rows of `columns` values. They come back in the order of their first `keys` values, and where those are
 * equal in the order in which they were added. */
struct scratch_table {
    struct database *database;
    const char *name;
    int columns;
    int keys;
    sqlite3_stmt *insert;
    sqlite3_stmt *select;
};

struct scratch_table scratch_table(struct database *database, const char *name, int columns, int keys);
void scratch_add(struct scratch_table *table, const struct scratch_value *values);

/* For a table that is complete, and will be read several times: sorts it once for them all. */
void scratch_sort(struct scratch_table *table);

void scratch_rewind(struct scratch_table *table);

/* The bytes last until the next call. */
bool scratch_next(struct scratch_table *table, struct scratch_value *values);

/* Each name has so many counters, in each group of names. They start at 0. */
#define SCRATCH_COUNTERS 4

void scratch_count(struct database *database, int group, struct span name, int counter, int64_t added);
void scratch_counts_of(struct database *database, int group, struct span name,
                       uint64_t counts[SCRATCH_COUNTERS]);

/* The names of a group, in order. */
struct query scratch_counts(struct database *database, int group);
bool scratch_next_counts(struct query *query, struct span *name, uint64_t counts[SCRATCH_COUNTERS]);

#endif
