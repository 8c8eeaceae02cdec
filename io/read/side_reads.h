/* A few recently read pieces of one file, for a parser that jumps. Owned by one thread; a zeroed struct is
 * empty. */
#ifndef ASSAY_IO_READ_SIDE_READS_H
#define ASSAY_IO_READ_SIDE_READS_H

#include "io/read/backend.h"
#include "io/read/source.h"

#define SIDE_PIECES 16

/* Not an errno value: the file ended before the size that it had when it was opened. */
#define ERROR_SHRANK (-1)

struct side_piece {
    uint8_t *data; /* aligned to a page */
    size_t size;
    size_t capacity;
    uint64_t offset;
    uint64_t last_use;
};

struct side_reads {
    struct side_piece pieces[SIDE_PIECES];
    uint64_t uses;
};

/* Moves the source's window over the range, as its refill() must. `file` names the descriptor or the origin.
 * Returns how many bytes had to be read. */
size_t side_read(struct side_reads *side, struct source *source, const struct request *file, uint64_t offset,
                 size_t size);

/* Before the next file. */
void side_reads_forget(struct side_reads *side);
void side_reads_free(struct side_reads *side);

#endif
