#include "report/path_key.h"

#include "io/buffer.h"

#include <stdlib.h>
#include <xxhash.h>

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

static struct key_slot *slot_for(const struct key_table *table, struct path_key key)
{
    size_t index = key.low % table->size;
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
