/* The io_uring back end: opens, reads and closes go to the kernel in batches, and many are in flight at once.
 */
#include "io/read/backend.h"

#include "io/base/buffer.h"

#include <errno.h>
#include <liburing.h>
#include <stdlib.h>
#include <unistd.h>

/* liburing maps its rings by system calls that ThreadSanitizer does not see. It would take a ring that lies
 * where another thread's ended one lay for a race; and so too a descriptor whose number is used again after a
 * ring has closed it. */
#ifdef __SANITIZE_THREAD__
#include <sanitizer/tsan_interface.h>
static char ring_addresses;
#define CLOSES_IN_RING false
#define BEFORE_UNMAPPING() __tsan_release(&ring_addresses)
#define AFTER_MAPPING() __tsan_acquire(&ring_addresses)
#else
#define CLOSES_IN_RING true
#define BEFORE_UNMAPPING() ((void)0)
#define AFTER_MAPPING() ((void)0)
#endif

struct uring_backend {
    struct backend backend;
    struct io_uring ring;
    size_t closing;
};

static struct io_uring_sqe *next_entry(struct uring_backend *uring)
{
    struct io_uring_sqe *entry = NULL;
    while (!(entry = io_uring_get_sqe(&uring->ring))) {
        io_uring_submit(&uring->ring);
    }
    return entry;
}

static void queue_uring(struct backend *backend, struct request *request)
{
    struct io_uring_sqe *entry = next_entry((struct uring_backend *)backend);
    if (request->name) {
        io_uring_prep_openat(entry, request->descriptor, request->name, request->flags, 0);
    } else {
        io_uring_prep_read(entry, request->descriptor, request->buffer + request->received,
                           (unsigned)(whole_pages(request->size) - request->received),
                           request->offset + request->received);
    }
    io_uring_sqe_set_data(entry, request);
}

static void close_uring(struct backend *backend, int descriptor)
{
    if (!CLOSES_IN_RING) {
        close(descriptor);
        return;
    }
    struct uring_backend *uring = (struct uring_backend *)backend;
    struct io_uring_sqe *entry = next_entry(uring);
    io_uring_prep_close(entry, descriptor);
    io_uring_sqe_set_data(entry, NULL);
    uring->closing++;
}

/* Takes in a result, and returns whether the request needs another turn. */
static bool absorb(struct request *request, int result)
{
    if (result == -EINTR) {
        return true;
    }
    if (result == -EAGAIN && !request->name) {
        /* On some file systems a ring will not wait on a descriptor that has O_NONBLOCK. pread() will. */
        request->error = read_pages(request->descriptor, request->buffer, request->size, request->offset,
                                    &request->received);
    } else if (result == -EAGAIN) {
        request->opened = openat(request->descriptor, request->name, request->flags);
        request->error = request->opened < 0 ? errno : 0;
    } else if (result < 0) {
        request->error = -result;
    } else if (request->name) {
        request->opened = result;
    } else {
        request->received = min_u64(request->received + (size_t)result, request->size);
        return result > 0 && request->received < request->size;
    }
    return false;
}

static void finish_all(struct uring_backend *uring)
{
    while (io_uring_cq_ready(&uring->ring)) {
        struct io_uring_cqe *completion = NULL;
        if (io_uring_peek_cqe(&uring->ring, &completion) != 0) {
            return;
        }
        struct request *request = io_uring_cqe_get_data(completion);
        int result = completion->res;
        io_uring_cqe_seen(&uring->ring, completion);
        if (!request) {
            uring->closing--;
        } else if (absorb(request, result)) {
            queue_uring(&uring->backend, request);
        } else {
            backend_finish(&uring->backend, request);
        }
    }
}

static bool collect_uring(struct backend *backend, bool wait)
{
    struct uring_backend *uring = (struct uring_backend *)backend;
    size_t before = backend->pending;
    if (wait && before + uring->closing > 0) {
        io_uring_submit_and_wait(&uring->ring, 1);
    } else if (before + uring->closing > 0) {
        io_uring_submit_and_get_events(&uring->ring);
    }
    finish_all(uring);
    return backend->pending < before;
}

static void destroy_uring(struct backend *backend)
{
    struct uring_backend *uring = (struct uring_backend *)backend;
    while (uring->closing) {
        collect_uring(backend, true);
    }
    BEFORE_UNMAPPING();
    io_uring_queue_exit(&uring->ring);
    free(uring);
}

static bool has_operations(struct io_uring *ring)
{
    struct io_uring_probe *probe = io_uring_get_probe_ring(ring);
    bool has_all = probe && io_uring_opcode_supported(probe, IORING_OP_OPENAT) &&
                   io_uring_opcode_supported(probe, IORING_OP_READ) &&
                   io_uring_opcode_supported(probe, IORING_OP_CLOSE);
    io_uring_free_probe(probe);
    return has_all;
}

struct backend *uring_backend_create(unsigned depth)
{
    /* Newest first: a kernel answers EINVAL to a flag that it does not know. */
    static const unsigned flag_sets[] = {
        IORING_SETUP_SUBMIT_ALL | IORING_SETUP_SINGLE_ISSUER | IORING_SETUP_DEFER_TASKRUN,
        IORING_SETUP_SUBMIT_ALL | IORING_SETUP_COOP_TASKRUN,
        0,
    };
    struct uring_backend *uring = must_allocate(sizeof *uring);
    int result = -EINVAL;
    for (size_t index = 0; index < COUNT_OF(flag_sets) && result == -EINVAL; index++) {
        /* Each request may be followed by a close. */
        result = io_uring_queue_init(2 * depth, &uring->ring, flag_sets[index]);
    }
    AFTER_MAPPING();
    if (result == 0 && has_operations(&uring->ring)) {
        uring->backend = (struct backend){
            .kind = BACKEND_URING,
            .queue = queue_uring,
            .collect = collect_uring,
            .close = close_uring,
            .destroy = destroy_uring,
        };
        return &uring->backend;
    }
    if (result == 0) {
        io_uring_queue_exit(&uring->ring);
    }
    free(uring);
    return NULL;
}
