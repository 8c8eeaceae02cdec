/* A hash map from byte strings to values of one size, for our own bookkeeping. It owns copies of its keys.
 * A value stays where it is until the map is cleared. A zeroed struct with `value_size` set is an empty map.
 */
#ifndef ASSAY_IO_BASE_MAP_H
#define ASSAY_IO_BASE_MAP_H

#include "io/base/span.h"

struct map_item;

struct map {
    size_t value_size;
    size_t count;
    size_t bytes;            /* that its items take */
    struct map_item **items; /* in the order in which they were added */
    uint32_t *slots;         /* 1 + an index into `items`, or 0 */
    size_t capacity;
};

/* NULL if the key is absent. */
void *map_find(const struct map *map, struct span key);

/* The key's value, which is zeroed if the key is new. */
void *map_get(struct map *map, struct span key);

/* For a map that is a set. Returns whether the key is new. */
static inline bool map_add(struct map *map, struct span key)
{
    size_t count = map->count;
    map_get(map, key);
    return map->count > count;
}

/* By the order in which they were added. */
void *map_value_at(const struct map *map, size_t index);
struct span map_key_at(const struct map *map, size_t index);

/* Frees everything; the map can be used again. */
void map_clear(struct map *map);

#endif
