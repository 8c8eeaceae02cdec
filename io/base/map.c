#include "io/base/map.h"

#include "io/base/buffer.h"

#include <stdalign.h>
#include <stdlib.h>
#include <xxhash.h>

#define FIRST_CAPACITY 32

struct map_item {
    uint64_t hash;
    size_t key_size;
    alignas(8) uint8_t value_and_key[];
};

static struct span key_of(const struct map *map, const struct map_item *item)
{
    return span_of(item->value_and_key + map->value_size, item->key_size);
}

/* The slot that holds the key, or the empty one where it belongs. There are twice as many slots as items. */
static uint32_t *slot_for(const struct map *map, struct span key, uint64_t hash)
{
    for (uint64_t position = hash;; position++) {
        uint32_t *slot = &map->slots[position & (2 * map->capacity - 1)];
        const struct map_item *item = *slot ? map->items[*slot - 1] : NULL;
        if (!item || (item->hash == hash && span_equals(key_of(map, item), key))) {
            return slot;
        }
    }
}

static void grow(struct map *map)
{
    map->capacity = max_u64(2 * map->capacity, FIRST_CAPACITY);
    map->items = must_reallocate(map->items, map->capacity * sizeof(struct map_item *));
    free(map->slots);
    map->slots = must_allocate(2 * map->capacity * sizeof(uint32_t));
    for (uint32_t index = 0; index < map->count; index++) {
        *slot_for(map, key_of(map, map->items[index]), map->items[index]->hash) = index + 1;
    }
}

void *map_find(const struct map *map, struct span key)
{
    uint32_t slot = map->count ? *slot_for(map, key, XXH3_64bits(key.data, key.size)) : 0;
    return slot ? map_value_at(map, slot - 1) : NULL;
}

void *map_get(struct map *map, struct span key)
{
    if (map->count == map->capacity) {
        grow(map);
    }
    uint64_t hash = XXH3_64bits(key.data, key.size);
    uint32_t *slot = slot_for(map, key, hash);
    if (!*slot) {
        size_t size = sizeof(struct map_item) + map->value_size + key.size;
        struct map_item *item = must_allocate(size);
        item->hash = hash;
        item->key_size = key.size;
        if (key.size) {
            memcpy(item->value_and_key + map->value_size, key.data, key.size);
        }
        map->items[map->count++] = item;
        map->bytes += size;
        *slot = (uint32_t)map->count;
    }
    return map_value_at(map, *slot - 1);
}

void *map_value_at(const struct map *map, size_t index)
{
    return map->items[index]->value_and_key;
}

struct span map_key_at(const struct map *map, size_t index)
{
    return key_of(map, map->items[index]);
}

void map_clear(struct map *map)
{
    for (size_t index = 0; index < map->count; index++) {
        free(map->items[index]);
    }
    free(map->items);
    free(map->slots);
    *map = (struct map){.value_size = map->value_size};
}
