#include "io/read/buffer_pool.h"

#include "io/base/buffer.h"
#include "io/read/backend.h"

#include <stdlib.h>

#ifdef __SANITIZE_ADDRESS__
#include <sanitizer/asan_interface.h>
#else
#define ASAN_POISON_MEMORY_REGION(start, size) ((void)(start), (void)(size))
#define ASAN_UNPOISON_MEMORY_REGION(start, size) ((void)(start), (void)(size))
#endif

#define WORD_BITS 64

struct buffer_pool {
    void *allocation;
    uint8_t *region;
    size_t pages;
    uint64_t taken[]; /* a bit for each page */
};

static size_t pages_for(size_t size)
{
    return whole_pages(size) / IO_PAGE;
}

struct buffer_pool *buffer_pool_create(size_t size)
{
    size_t words = (pages_for(size) + WORD_BITS - 1) / WORD_BITS;
    struct buffer_pool *pool = must_allocate(sizeof *pool + words * sizeof(uint64_t));
    pool->pages = words * WORD_BITS;
    pool->allocation = must_reallocate(NULL, (pool->pages + 1) * IO_PAGE);
    pool->region = (uint8_t *)pool->allocation + (IO_PAGE - (uintptr_t)pool->allocation % IO_PAGE);
    ASAN_POISON_MEMORY_REGION(pool->region, pool->pages * IO_PAGE);
    return pool;
}

void buffer_pool_destroy(struct buffer_pool *pool)
{
    ASAN_UNPOISON_MEMORY_REGION(pool->region, pool->pages * IO_PAGE);
    free(pool->allocation);
    free(pool);
}

/* The first page in [page, end) that is taken, or that is free; else `end`. */
static size_t find_page(const struct buffer_pool *pool, size_t page, size_t end, bool taken)
{
    while (page < end) {
        uint64_t word = pool->taken[page / WORD_BITS];
        word = (taken ? word : ~word) >> page % WORD_BITS;
        if (word) {
            return min_u64(page + (size_t)__builtin_ctzll(word), end);
        }
        page += WORD_BITS - page % WORD_BITS;
    }
    return end;
}

static void toggle(struct buffer_pool *pool, size_t page, size_t count)
{
    while (count) {
        size_t span = min_u64(count, WORD_BITS - page % WORD_BITS);
        pool->taken[page / WORD_BITS] ^= UINT64_MAX >> (WORD_BITS - span) << page % WORD_BITS;
        page += span;
        count -= span;
    }
}

uint8_t *buffer_pool_take(struct buffer_pool *pool, size_t size)
{
    size_t count = pages_for(size);
    for (size_t start = 0;;) {
        start = find_page(pool, start, pool->pages, false);
        if (count > pool->pages - start) {
            return NULL;
        }
        size_t end = find_page(pool, start, start + count, true);
        if (end == start + count) {
            toggle(pool, start, count);
            ASAN_UNPOISON_MEMORY_REGION(pool->region + start * IO_PAGE, size);
            return pool->region + start * IO_PAGE;
        }
        start = end;
    }
}

void buffer_pool_give(struct buffer_pool *pool, uint8_t *buffer, size_t size)
{
    ASAN_POISON_MEMORY_REGION(buffer, size);
    toggle(pool, (size_t)(buffer - pool->region) / IO_PAGE, pages_for(size));
}
