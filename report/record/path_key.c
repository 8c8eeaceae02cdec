#include "report/record/path_key.h"

#include "io/base/buffer.h"
#include "io/base/huge_pages.h"

#include <stdlib.h>
#include <xxhash.h>

#define CACHE_LINE 64

struct path_key path_key_with(struct path_key key, struct span facts)
{
    XXH128_hash_t hash = XXH3_128bits_withSeed(facts.data, facts.size, key.low);
    return (struct path_key){hash.low64, hash.high64 ^ key.high};
}

struct path_key path_key_of(struct span directory, struct span name)
{
    return path_key_with(path_key_with((struct path_key){0}, directory), name);
}

void key_table_init(struct key_table *table, size_t count)
{
    table->size = count + count / 3 + 1;
    table->room = count;
    table->slots = must_allocate(table->size * sizeof(struct key_slot));
    prefer_huge_pages(table->slots, table->size * sizeof(struct key_slot));
}

void key_table_free(struct key_table *table)
{
    free(table->slots);
    *table = (struct key_table){0};
}

static bool is_free(const struct key_slot *slot)
{
    return path_key_equals(slot->key, (struct path_key){0});
}

static size_t home_of(const struct key_table *table, struct path_key key)
{
    return (size_t)(__extension__((unsigned __int128)key.low * table->size) >> 64);
}

void key_table_prefetch(const struct key_table *table, struct path_key key)
{
    const struct key_slot *home = table->slots + home_of(table, key);
    __builtin_prefetch(home);
    __builtin_prefetch((const char *)home + CACHE_LINE);
}

static struct key_slot *slot_for(const struct key_table *table, struct path_key key)
{
    size_t index = home_of(table, key);
    while (!is_free(&table->slots[index]) && !path_key_equals(table->slots[index].key, key)) {
        index = index + 1 < table->size ? index + 1 : 0;
    }
    return &table->slots[index];
}

void key_table_add(struct key_table *table, struct path_key key, int64_t value)
{
    struct key_slot *slot = table->room ? slot_for(table, key) : NULL;
    if (slot && is_free(slot)) {
        *slot = (struct key_slot){key, value};
        table->room--;
    }
}

int64_t *key_table_find(const struct key_table *table, struct path_key key)
{
    struct key_slot *slot = table->size ? slot_for(table, key) : NULL;
    return slot && !is_free(slot) ? &slot->value : NULL;
}
