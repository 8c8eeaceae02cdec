/* The one way to spill to disk. Bytes are added in order and read back in any order. The first lie in memory,
 * and the rest in a temporary file without a name, where long runs of zeros are holes. One thread owns a
 * holding. A child process can read what was added before it started. */
#ifndef ASSAY_IO_READ_HOLDING_H
#define ASSAY_IO_READ_HOLDING_H

#include "io/base/buffer.h"
#include "io/read/origin.h"

#define HELD_IN_MEMORY (8 * MIB)

struct holding_page;

struct holding {
    struct origin origin; /* all that was added so far */
    size_t memory_limit;  /* may be changed before the first bytes are added */
    uint8_t *memory;
    size_t in_memory;
    int descriptor; /* -1 while all is in memory */
    uint64_t in_file;
    struct buffer unwritten; /* what follows the file's bytes */
    int write_error;
    struct holding_page *pages; /* of holding_view() */
};

void holding_init(struct holding *holding);
void holding_free(struct holding *holding);

/* Empties it for another use. */
void holding_clear(struct holding *holding);

static inline uint64_t holding_size(const struct holding *holding)
{
    return holding->origin.size;
}

/* Returns 0, or the errno value with which the temporary file has failed. Even then nothing is lost, but
 * these bytes and all later ones stay in memory, so a caller that may have many more should stop. */
int holding_add(struct holding *holding, struct span bytes);

/* Reads the descriptor to its end. Returns 0 or an errno value, which is also `write_error` if the temporary
 * file is at fault. */
int holding_add_all(struct holding *holding, int descriptor);

/* Copies a range that has been added. Returns 0 or an errno value. */
int holding_read(struct holding *holding, void *buffer, size_t size, uint64_t offset);

/* For many small reads, which it serves from a cache. The range lies within what one call has added. Returns
 * its bytes, which are valid until `scratch` changes; or NULL, with errno set. */
const uint8_t *holding_view(struct holding *holding, uint64_t offset, size_t size, struct buffer *scratch);

#endif
