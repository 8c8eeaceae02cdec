/* The io_uring back end, which has many opens and reads in flight at once. */
#include "io/read/backend.h"

#include "io/base/buffer.h"
#include "io/base/recovery.h"
#include "io/os/ring.h"

#include <errno.h>
#include <stdlib.h>

struct uring_backend {
    struct backend backend;
    struct ring *ring;
};

static struct ring *ring_of(struct backend *backend)
{
    return ((struct uring_backend *)backend)->ring;
}

static void queue_uring(struct backend *backend, struct request *request)
{
    if (request->name) {
        ring_open(ring_of(backend), request->descriptor, request->name, request->attempt, request);
    } else {
        ring_read(ring_of(backend), request->descriptor, request->buffer + request->received,
                  whole_pages(request->size) - request->received, request->offset + request->received,
                  request);
    }
}

static void close_uring(struct backend *backend, int descriptor)
{
    ring_close(ring_of(backend), descriptor);
}

/* These two take in a result, and return whether the request needs another turn. On some file systems a ring
 * answers EAGAIN where the plain system call would wait. */
static bool take_open(struct backend *backend, struct request *request, struct ring_result result)
{
    if (result.error == EAGAIN) {
        return backend_try_open(backend, request);
    }
    return backend_take_open(backend, request, result.value, result.error);
}

static bool take_read(struct request *request, struct ring_result result)
{
    if (result.error == EINTR) {
        return true;
    }
    if (result.error == EAGAIN) {
        request->error = read_pages(request->descriptor, request->buffer, request->size, request->offset,
                                    &request->received);
        return false;
    }
    if (result.error) {
        request->error = result.error;
        return false;
    }
    request->received = min_u64(request->received + (size_t)result.value, request->size);
    return result.value > 0 && request->received < request->size;
}

static bool collect_uring(struct backend *backend, bool wait)
{
    size_t before = backend->pending;
    ring_submit(ring_of(backend), wait);
    for (struct ring_result result; ring_take(ring_of(backend), &result);) {
        struct request *request = result.tag;
        bool goes_on = request->name ? take_open(backend, request, result) : take_read(request, result);
        if (goes_on) {
            queue_uring(backend, request);
        } else {
            backend_finish(backend, request);
        }
    }
    return backend->pending < before;
}

static void destroy_uring(struct backend *backend)
{
    ring_destroy(ring_of(backend));
    free(backend);
}

struct backend *uring_backend_create(unsigned depth)
{
    struct uring_backend *uring = must_allocate(sizeof *uring);
    struct undo undo;
    undo_begin(&undo, free, uring);
    uring->ring = ring_create(2 * depth); /* Each request may be followed by a close. */
    undo_end(&undo);
    if (!uring->ring) {
        free(uring);
        return NULL;
    }
    uring->backend = (struct backend){
        .kind = BACKEND_URING,
        .queue = queue_uring,
        .collect = collect_uring,
        .close = close_uring,
        .destroy = destroy_uring,
    };
    return &uring->backend;
}
