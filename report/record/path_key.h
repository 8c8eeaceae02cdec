/* A path as 128 bits, for tables that must hold millions of them. Shards depend on it: never change it. */
#ifndef ASSAY_REPORT_RECORD_PATH_KEY_H
#define ASSAY_REPORT_RECORD_PATH_KEY_H

#include "io/base/span.h"

struct path_key {
    uint64_t low;
    uint64_t high;
};

struct path_key path_key_of(struct span directory, struct span name);

/* A key for the path together with other facts. */
struct path_key path_key_with(struct path_key key, struct span facts);

/* From 0 to count - 1. */
static inline uint64_t path_key_shard(struct path_key key, uint64_t count)
{
    return key.high % count;
}

static inline bool path_key_equals(struct path_key left, struct path_key right)
{
    return left.low == right.low && left.high == right.high;
}

struct key_slot {
    struct path_key key; /* all zeros in a free slot */
    int64_t value;
};

/* Numbers by key, in a table of fixed size: 32 bytes for each key that it is made for. A zeroed struct is
 * empty. */
struct key_table {
    struct key_slot *slots;
    size_t size;
    size_t room;
};

void key_table_init(struct key_table *table, size_t count);
void key_table_free(struct key_table *table);

/* Does nothing if the key is there already, or the table is full. */
void key_table_add(struct key_table *table, struct path_key key, int64_t value);

/* Says that the key will be added or looked for soon. The table must have been initialised. */
void key_table_prefetch(const struct key_table *table, struct path_key key);

/* NULL if the key is absent. */
int64_t *key_table_find(const struct key_table *table, struct path_key key);

#endif
