/* Small blocks that never move, cut from large ones of the arena, which frees them with the file. */
#ifndef ASSAY_PARSERS_FORMATS_PDF_POOL_H
#define ASSAY_PARSERS_FORMATS_PDF_POOL_H

#include "parsers/core/context.h"

#define PDF_POOL_ALIGNMENT ((size_t)8)

struct pdf_pool {
    struct context *context;
    uint8_t *chunk;
    size_t used;
    size_t capacity;
    size_t total;
};

bool pdf_pool_grow(struct pdf_pool *pool, size_t size);

/* Not zeroed. NULL once a limit is passed, which stops the context. */
static inline void *pdf_pool_take(struct pdf_pool *pool, size_t size)
{
    size = (size + PDF_POOL_ALIGNMENT - 1) & ~(PDF_POOL_ALIGNMENT - 1);
    if (size >= pool->capacity - pool->used && !pdf_pool_grow(pool, size)) {
        return NULL;
    }
    pool->used += size;
    return pool->chunk + (pool->used - size);
}

/* Gives up what was taken since `mark`, a copy of the pool. Only the current chunk is reclaimed. */
static inline void pdf_pool_rewind(struct pdf_pool *pool, const struct pdf_pool *mark)
{
    pool->used = pool->chunk == mark->chunk ? mark->used : 0;
}

#endif
