#include "parsers/core/arena.h"

#include "parsers/core/context.h"

#include <stdalign.h>
#include <stdlib.h>

#define FIRST_CAPACITY 16

struct arena_block {
    alignas(16) struct arena_block *next;
    struct arena_block *previous;
    size_t size; /* with this header */
};

static struct arena_block *block_of(void *items)
{
    return (struct arena_block *)items - 1;
}

static void *link_block(struct arena *arena, struct arena_block *block, size_t size)
{
    *block = (struct arena_block){.next = arena->blocks, .size = size};
    if (block->next) {
        block->next->previous = block;
    }
    arena->blocks = block;
    arena->used += size;
    return block + 1;
}

static void unlink_block(struct arena *arena, struct arena_block *block)
{
    *(block->previous ? &block->previous->next : &arena->blocks) = block->next;
    if (block->next) {
        block->next->previous = block->previous;
    }
    arena->used -= block->size;
}

/* The size of a block of that many items, or 0 if the budget has no room for it. */
static size_t affordable_size(const struct arena *arena, uint64_t count, size_t item_size)
{
    uint64_t size = 0;
    if (__builtin_mul_overflow(count, item_size, &size) || size > ARENA_BUDGET) {
        return 0;
    }
    size += sizeof(struct arena_block);
    return size <= ARENA_BUDGET - arena->used ? size : 0;
}

static void *refuse(struct context *context, bool within_budget)
{
    if (within_budget) {
        limit_exceeded(context, NO_OFFSET, "the system has no more memory to give");
    } else {
        limit_exceeded(context, NO_OFFSET,
                       "the check needs more than the %zu MiB of memory that one file may use",
                       ARENA_BUDGET / MIB);
    }
    return NULL;
}

void *arena_allocate(struct context *context, uint64_t count, size_t item_size)
{
    size_t size = affordable_size(&context->arena, count, item_size);
    struct arena_block *block = size ? calloc(1, size) : NULL;
    return block ? link_block(&context->arena, block, size) : refuse(context, size != 0);
}

void *arena_resize(struct context *context, void *items, uint64_t count, size_t item_size)
{
    struct arena *arena = &context->arena;
    struct arena_block *old = items ? block_of(items) : NULL;
    if (old) {
        unlink_block(arena, old);
    }
    size_t size = affordable_size(arena, count, item_size);
    struct arena_block *block = size ? realloc(old, size) : NULL;
    if (block) {
        return link_block(arena, block, size);
    }
    if (old) {
        link_block(arena, old, old->size);
    }
    return refuse(context, size != 0);
}

void *arena_reserve(struct context *context, void *items, size_t *capacity, uint64_t count, size_t item_size)
{
    if (items && count <= *capacity) {
        return items;
    }
    uint64_t grown = max_u64(max_u64(*capacity * 2, FIRST_CAPACITY), count);
    items = arena_resize(context, items, grown, item_size);
    if (items) {
        *capacity = grown;
    }
    return items;
}

void arena_free(struct context *context, void *items)
{
    if (items) {
        unlink_block(&context->arena, block_of(items));
        free(block_of(items));
    }
}

void arena_release(struct arena *arena)
{
    while (arena->blocks) {
        struct arena_block *block = arena->blocks;
        arena->blocks = block->next;
        free(block);
    }
    arena->used = 0;
}
