#include "report/compare/manifest/clues.h"

#include "io/base/buffer.h"

#include <stdlib.h>

#define FIRST_CAPACITY 256

void clues_add(struct clues *clues, uint64_t hash, uint32_t entry)
{
    if (clues->count == clues->capacity) {
        clues->capacity = max_u64(2 * clues->capacity, FIRST_CAPACITY);
        clues->items = must_reallocate(clues->items, clues->capacity * sizeof(struct clue));
    }
    clues->items[clues->count++] = (struct clue){hash, entry, 0};
}

static int by_hash_and_entry(const void *left_item, const void *right_item)
{
    const struct clue *left = left_item;
    const struct clue *right = right_item;
    int order = (left->hash > right->hash) - (left->hash < right->hash);
    return order ? order : (left->entry > right->entry) - (left->entry < right->entry);
}

void clues_sort(struct clues *clues)
{
    if (clues->count) {
        qsort(clues->items, clues->count, sizeof(struct clue), by_hash_and_entry);
    }
}

bool clues_take(struct clues *clues, uint64_t hash, uint32_t *entry)
{
    size_t first = 0;
    for (size_t end = clues->count; first < end;) {
        size_t middle = first + (end - first) / 2;
        if (clues->items[middle].hash < hash) {
            first = middle + 1;
        } else {
            end = middle;
        }
    }
    size_t next = first < clues->count ? first + clues->items[first].taken : clues->count;
    if (next == clues->count || clues->items[next].hash != hash) {
        return false;
    }
    clues->items[first].taken++;
    *entry = clues->items[next].entry;
    return true;
}

void clues_free(struct clues *clues)
{
    free(clues->items);
    *clues = (struct clues){0};
}
