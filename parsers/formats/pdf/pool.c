#include "parsers/formats/pdf/pool.h"

#include "parsers/formats/pdf/limits.h"

#define SMALLEST_CHUNK (32 * KIB)
#define LARGEST_CHUNK MIB

bool pdf_pool_grow(struct pdf_pool *pool, size_t size)
{
    size_t capacity = max_u64(size, min_u64(max_u64(pool->total, SMALLEST_CHUNK), LARGEST_CHUNK));
    if (capacity > PDF_POOL_LIMIT - pool->total) {
        limit_exceeded(pool->context, NO_OFFSET, "the objects need more than %zu MiB of memory",
                       PDF_POOL_LIMIT / MIB);
        return false;
    }
    uint8_t *chunk = arena_resize(pool->context, NULL, capacity, 1);
    if (!chunk) {
        return false;
    }
    pool->chunk = chunk;
    pool->used = 0;
    pool->capacity = capacity;
    pool->total += capacity;
    return true;
}
