/* A queue through which opens, reads and closes go to the kernel in batches: io_uring. It belongs to the
 * thread that created it. What an operation points to must last until its result has been taken. */
#ifndef ASSAY_IO_OS_RING_H
#define ASSAY_IO_OS_RING_H

#include "io/os/file.h"

struct ring;

struct ring_result {
    void *tag;
    int error; /* an errno value */
    int value; /* the new descriptor, or the number of bytes read */
};

/* For so many operations in flight. NULL if the kernel or a sandbox refuses any step of its use. */
struct ring *ring_create(unsigned size);

/* Waits for the closes. No other operation may be in flight. */
void ring_destroy(struct ring *ring);

void ring_open(struct ring *ring, int directory, const char *name, struct open_attempt attempt, void *tag);
void ring_read(struct ring *ring, int descriptor, uint8_t *buffer, size_t size, uint64_t offset, void *tag);

/* It has no result. */
void ring_close(struct ring *ring, int descriptor);

/* Starts what is queued, and perhaps waits until some operation has ended. */
void ring_submit(struct ring *ring, bool wait);

/* Returns false if no result is ready. */
bool ring_take(struct ring *ring, struct ring_result *result);

#endif
