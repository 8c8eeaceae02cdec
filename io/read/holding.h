/* Bytes that come once and in order, held so that a parser can jump about in them: in memory while they are
 * few, and then in a temporary file without a name, where long runs of zeros are holes. One thread owns a
 * holding. */
#ifndef ASSAY_IO_READ_HOLDING_H
#define ASSAY_IO_READ_HOLDING_H

#include "io/base/buffer.h"
#include "io/read/origin.h"

#define HELD_IN_MEMORY (8 * MIB)

struct holding {
    struct origin origin; /* all that was added so far */
    struct buffer memory;
    int descriptor; /* -1 while in memory */
};

void holding_init(struct holding *holding);
void holding_free(struct holding *holding);

/* Empties it for the next file. */
void holding_clear(struct holding *holding);

/* Both return 0 or an errno value. The second reads the descriptor to its end. */
int holding_add(struct holding *holding, struct span bytes);
int holding_add_all(struct holding *holding, int descriptor);

/* Copies a range that has been added. Returns 0 or an errno value. */
int holding_read(struct holding *holding, void *buffer, size_t size, uint64_t offset);

#endif
