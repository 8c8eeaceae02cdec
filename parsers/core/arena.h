/* A file's memory: blocks counted against one budget, and all freed when the file is done, so that a parser
 * can return from anywhere. Past the budget, a call reports `file.limit`, stops the context and returns NULL.
 */
#ifndef ASSAY_PARSERS_CORE_ARENA_H
#define ASSAY_PARSERS_CORE_ARENA_H

#include "io/base/span.h"

#define ARENA_BUDGET (1024 * MIB)

struct context;
struct arena_block;

struct arena {
    struct arena_block *blocks;
    size_t used;
};

/* `count` zeroed items, aligned to 16 bytes. A count that comes from the file must first be checked against
 * the bytes that the file holds, so that a lie is a finding and not a failure. */
void *arena_allocate(struct context *context, uint64_t count, size_t item_size);

/* Like realloc(): `items` may be NULL, added bytes are not zeroed, and a failure leaves the block as it was.
 */
void *arena_resize(struct context *context, void *items, uint64_t count, size_t item_size);

/* Returns the array, with room for at least `count` items, doubling `*capacity` as needed; or NULL. */
void *arena_reserve(struct context *context, void *items, size_t *capacity, uint64_t count, size_t item_size);

/* Returns a block to the budget early. NULL is allowed. */
void arena_free(struct context *context, void *items);

void arena_release(struct arena *arena);

#endif
