/* A file that has no descriptor of its own to queue reads on: a buffer, a member of a container, a remote
 * object. It is read in the calling thread. */
#ifndef ASSAY_IO_READ_ORIGIN_H
#define ASSAY_IO_READ_ORIGIN_H

#include "io/base/span.h"

struct origin {
    uint64_t size;
    const uint8_t *data; /* all of it, if it lies in memory; `read` is then NULL */
    /* Fills all of `buffer`, from a range that lies inside the file. The reads that are in turn cover the
     * file once and in order; the others serve a parser that jumps. Returns 0 or an errno value. */
    int (*read)(struct origin *origin, uint8_t *buffer, size_t size, uint64_t offset, bool is_in_turn);
};

static inline struct origin origin_in_memory(struct span bytes)
{
    return (struct origin){.size = bytes.size, .data = bytes.data};
}

#endif
