/* The blocking back ends, pread and mmap, and the choice among all three. */
#include "io/read/backend.h"

#include "io/base/buffer.h"
#include "io/os/mapping.h"

#include <errno.h>
#include <stdlib.h>

/* Asking in vain for an access time to be left alone costs a second open. After this many refusals in a row,
 * it is asked only of one file in as many. */
#define REFUSALS_TO_ASK_LESS 64

struct blocking_backend {
    struct backend backend;
    struct request *first;
    struct request *last;
};

void backend_queue_open(struct backend *backend, struct request *request, int directory, const char *name,
                        struct waker *waker)
{
    bool asks = backend->refusals < REFUSALS_TO_ASK_LESS || ++backend->refusals % REFUSALS_TO_ASK_LESS == 0;
    *request = (struct request){.name = name,
                                .descriptor = directory,
                                .waker = waker,
                                .attempt = {.kind = INPUT_ENTRY, .sets_access_time = !asks}};
    backend_queue(backend, request);
}

bool backend_take_open(struct backend *backend, struct request *request, int descriptor, int error)
{
    bool has_asked = !request->attempt.sets_access_time;
    request->opened = descriptor;
    request->error = error;
    bool goes_on = error && open_attempt_relax(&request->attempt, error);
    if (has_asked && !error) {
        backend->refusals = 0;
    } else if (has_asked && request->attempt.sets_access_time) {
        backend->refusals++;
    }
    return goes_on;
}

bool backend_try_open(struct backend *backend, struct request *request)
{
    int descriptor = file_try_open(request->descriptor, request->name, request->attempt);
    return backend_take_open(backend, request, descriptor, descriptor < 0 ? errno : 0);
}

static void perform(struct backend *backend, struct request *request)
{
    if (request->name) {
        while (backend_try_open(backend, request)) {
        }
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
    if (blocking->first) {
        blocking->last->next = request;
    } else {
        blocking->first = request;
    }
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
    file_close(descriptor);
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
