/* A source of bytes, seen through one window. A file in memory is a window that never refills.
 * What source_fetch() lends stays valid until the next fetch from the same source. */
#ifndef ASSAY_IO_READ_SOURCE_H
#define ASSAY_IO_READ_SOURCE_H

#include "io/base/span.h"

/* The most that one fetch may ask for in one piece. */
#define SOURCE_FETCH_LIMIT MIB

struct source {
    uint64_t size;
    const uint8_t *window;
    uint64_t window_offset;
    size_t window_size;
    int error; /* an errno value, once a read has failed */
    /* Moves the window over [offset, offset + size), or sets `error` and returns false. */
    bool (*refill)(struct source *source, uint64_t offset, size_t size);
};

static inline struct source source_in_memory(struct span bytes)
{
    return (struct source){.size = bytes.size, .window = bytes.data, .window_size = bytes.size};
}

/* Lends at least `size` bytes at `offset`, and as many more as are at hand; empty if the read fails.
 * The caller keeps the range inside the source, and `size` from 1 to SOURCE_FETCH_LIMIT. */
static inline struct span source_fetch(struct source *source, uint64_t offset, size_t size)
{
    uint64_t skip = offset - source->window_offset;
    if (__builtin_expect(skip > source->window_size || size > source->window_size - skip, 0)) {
        if (source->error || !source->refill || !source->refill(source, offset, size)) {
            return SPAN("");
        }
        skip = offset - source->window_offset;
    }
    return span_of(source->window + skip, source->window_size - skip);
}

#endif
