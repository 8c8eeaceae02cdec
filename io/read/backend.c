/* The blocking back ends, pread and mmap, and the choice among all three. */
#include "io/read/backend.h"

#include "io/base/buffer.h"
#include "io/os/mapping.h"

#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <unistd.h>

struct blocking_backend {
    struct backend backend;
    struct request *first;
    struct request *last;
};

static void perform(const struct backend *backend, struct request *request)
{
    if (request->name) {
        do {
            request->opened = openat(request->descriptor, request->name, request->flags);
            request->error = request->opened < 0 ? errno : 0;
        } while (request->error == EINTR);
        return;
    }
    if (request->origin) {
        request->error =
            request->origin->read(request->origin, request->buffer, request->size, request->offset, true);
        request->received = request->error ? 0 : request->size;
        return;
    }
    if (backend->kind == BACKEND_MMAP) {
        request->mapping = mapping_open(request->descriptor, request->offset, request->size, &request->data);
    }
    if (request->mapping) {
        request->received = request->size;
    } else {
        request->error = read_pages(request->descriptor, request->buffer, request->size, request->offset,
                                    &request->received);
    }
}

static void queue_blocking(struct backend *backend, struct request *request)
{
    struct blocking_backend *blocking = (struct blocking_backend *)backend;
    request->next = NULL;
    *(blocking->first ? &blocking->last->next : &blocking->first) = request;
    blocking->last = request;
}

/* One request at a time, so that its bytes are used while they are still in the processor's cache. */
static bool collect_blocking(struct backend *backend, bool wait)
{
    (void)wait;
    struct blocking_backend *blocking = (struct blocking_backend *)backend;
    struct request *request = blocking->first;
    if (request) {
        blocking->first = request->next;
        perform(backend, request);
        backend_finish(backend, request);
    }
    return request != NULL;
}

static void close_blocking(struct backend *backend, int descriptor)
{
    (void)backend;
    close(descriptor);
}

static void destroy_blocking(struct backend *backend)
{
    free(backend);
}

const char *backend_name(enum backend_kind kind)
{
    static const char *const names[BACKEND_KIND_COUNT] = {"auto", "uring", "pread", "mmap"};
    return names[kind];
}

enum backend_kind backend_best(void)
{
    struct backend *trial = uring_backend_create(1);
    if (!trial) {
        return BACKEND_PREAD;
    }
    trial->destroy(trial);
    return BACKEND_URING;
}

struct backend *backend_create(enum backend_kind kind, unsigned depth)
{
    struct backend *ring = kind == BACKEND_URING || kind == BACKEND_AUTO ? uring_backend_create(depth) : NULL;
    if (ring) {
        return ring;
    }
    struct blocking_backend *blocking = must_allocate(sizeof *blocking);
    blocking->backend = (struct backend){
        .kind = kind == BACKEND_MMAP ? BACKEND_MMAP : BACKEND_PREAD,
        .queue = queue_blocking,
        .collect = collect_blocking,
        .close = close_blocking,
        .destroy = destroy_blocking,
    };
    return &blocking->backend;
}

bool backend_release(struct request *request)
{
    bool intact = !request->mapping || mapping_close(request->mapping);
    request->mapping = NULL;
    return intact;
}
