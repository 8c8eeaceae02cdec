#include "io/os/pipe.h"

#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <unistd.h>

int pipe_open(struct pipe *pipe, size_t capacity)
{
    int ends[2];
    if (pipe2(ends, O_CLOEXEC) != 0) {
        return errno;
    }
    if (capacity) {
        fcntl(ends[0], F_SETPIPE_SZ, (int)capacity);
    }
    *pipe = (struct pipe){.reading_end = ends[0], .writing_end = ends[1]};
    return 0;
}

void pipe_close(int end)
{
    if (end >= 0) {
        close(end);
    }
}

struct pipe_readiness pipe_wait(int reading_end, int signals, int milliseconds)
{
    struct pollfd sources[] = {{.fd = reading_end, .events = POLLIN}, {.fd = signals, .events = POLLIN}};
    poll(sources, COUNT_OF(sources), milliseconds);
    return (struct pipe_readiness){.is_pipe_ready = sources[0].revents != 0,
                                   .has_signal = sources[1].revents != 0};
}

size_t pipe_read(int reading_end, uint8_t *bytes, size_t size)
{
    ssize_t count = 0;
    while ((count = read(reading_end, bytes, size)) < 0 && errno == EINTR) {
    }
    return count > 0 ? (size_t)count : 0;
}

bool pipe_write(int writing_end, struct span bytes)
{
    while (bytes.size) {
        ssize_t count = write(writing_end, bytes.data, bytes.size);
        if (count < 0 && errno != EINTR) {
            return false;
        }
        bytes = span_from(bytes, count > 0 ? (size_t)count : 0);
    }
    return true;
}
