/* A worker's read buffers: page-aligned pieces of one region of fixed size. The lowest free piece is taken,
 * so the same few pages are reused, stay in the processor's cache, and fault only once. One thread owns a
 * pool. */
#ifndef ASSAY_IO_READ_BUFFER_POOL_H
#define ASSAY_IO_READ_BUFFER_POOL_H

#include "io/base/span.h"

struct buffer_pool;

struct buffer_pool *buffer_pool_create(size_t size);
void buffer_pool_destroy(struct buffer_pool *pool);

/* NULL if no free piece is that large now. */
uint8_t *buffer_pool_take(struct buffer_pool *pool, size_t size);
void buffer_pool_give(struct buffer_pool *pool, uint8_t *buffer, size_t size);

#endif
