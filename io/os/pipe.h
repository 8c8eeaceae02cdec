/* Pipes between a process and its children. */
#ifndef ASSAY_IO_OS_PIPE_H
#define ASSAY_IO_OS_PIPE_H

#include "io/base/span.h"

struct pipe {
    int reading_end;
    int writing_end;
};

struct pipe_readiness {
    bool is_pipe_ready;
    bool has_signal;
};

/* `capacity` is a wish; 0 takes the system's. Other programs inherit neither end. Returns 0 or an errno
 * value. */
int pipe_open(struct pipe *pipe, size_t capacity);

/* Takes -1 too. */
void pipe_close(int end);

/* Waits until pipe_read() would not, or `signals` (io/os/signals.h) has one, or the time is up. Either
 * descriptor may be -1. */
struct pipe_readiness pipe_wait(int reading_end, int signals, int milliseconds);

/* Returns how many bytes were read; 0 once the last writer is gone. */
size_t pipe_read(int reading_end, uint8_t *bytes, size_t size);

/* Writes all of it. Returns false if the reader is gone. */
bool pipe_write(int writing_end, struct span bytes);

#endif
