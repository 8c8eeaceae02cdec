#include "io/os/ring.h"

#include "io/base/buffer.h"
#include "io/os/open_flags.h"

#include <errno.h>
#include <liburing.h>
#include <stdlib.h>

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

/* Newest first: a kernel answers EINVAL to a flag that it does not know. With these flags, results arrive
 * only when they are asked for, by a function that came with the last of them, in liburing 2.3. */
#ifdef IORING_SETUP_DEFER_TASKRUN
static const unsigned flag_sets[] = {
    IORING_SETUP_SUBMIT_ALL | IORING_SETUP_SINGLE_ISSUER | IORING_SETUP_DEFER_TASKRUN,
    IORING_SETUP_SUBMIT_ALL | IORING_SETUP_COOP_TASKRUN,
    0,
};
#define SUBMIT_WITHOUT_WAITING io_uring_submit_and_get_events
#else
static const unsigned flag_sets[] = {0};
#define SUBMIT_WITHOUT_WAITING io_uring_submit
#endif

struct ring {
    struct io_uring queues;
    size_t in_flight;
};

static struct io_uring_sqe *next_entry(struct ring *ring)
{
    struct io_uring_sqe *entry = NULL;
    while (!(entry = io_uring_get_sqe(&ring->queues))) {
        io_uring_submit(&ring->queues);
    }
    ring->in_flight++;
    return entry;
}

void ring_open(struct ring *ring, int directory, const char *name, struct open_attempt attempt, void *tag)
{
    struct io_uring_sqe *entry = next_entry(ring);
    io_uring_prep_openat(entry, directory, name, open_attempt_flags(attempt), 0);
    io_uring_sqe_set_data(entry, tag);
}

void ring_read(struct ring *ring, int descriptor, uint8_t *buffer, size_t size, uint64_t offset, void *tag)
{
    struct io_uring_sqe *entry = next_entry(ring);
    io_uring_prep_read(entry, descriptor, buffer, (unsigned)size, offset);
    io_uring_sqe_set_data(entry, tag);
}

void ring_close(struct ring *ring, int descriptor)
{
    if (!CLOSES_IN_RING) {
        file_close(descriptor);
        return;
    }
    struct io_uring_sqe *entry = next_entry(ring);
    io_uring_prep_close(entry, descriptor);
    io_uring_sqe_set_data(entry, NULL);
}

void ring_submit(struct ring *ring, bool wait)
{
    if (ring->in_flight && wait) {
        io_uring_submit_and_wait(&ring->queues, 1);
    } else if (ring->in_flight) {
        SUBMIT_WITHOUT_WAITING(&ring->queues);
    }
}

bool ring_take(struct ring *ring, struct ring_result *result)
{
    struct io_uring_cqe *completion = NULL;
    while (io_uring_cq_ready(&ring->queues) && io_uring_peek_cqe(&ring->queues, &completion) == 0) {
        *result = (struct ring_result){.tag = io_uring_cqe_get_data(completion),
                                       .error = completion->res < 0 ? -completion->res : 0,
                                       .value = completion->res};
        io_uring_cqe_seen(&ring->queues, completion);
        ring->in_flight--;
        if (result->tag) {
            return true;
        }
    }
    return false;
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

/* A sandbox may allow a ring to be set up, and refuse only io_uring_enter(). */
static bool can_enter(struct ring *ring)
{
    struct io_uring_sqe *entry = next_entry(ring);
    io_uring_prep_nop(entry);
    io_uring_sqe_set_data(entry, NULL);
    return io_uring_submit(&ring->queues) == 1;
}

static void release(struct ring *ring)
{
    BEFORE_UNMAPPING();
    io_uring_queue_exit(&ring->queues);
    free(ring);
}

struct ring *ring_create(unsigned size)
{
    struct ring *ring = must_allocate(sizeof *ring);
    int result = -EINVAL;
    for (size_t index = 0; index < COUNT_OF(flag_sets) && result == -EINVAL; index++) {
        result = io_uring_queue_init(size, &ring->queues, flag_sets[index]);
    }
    AFTER_MAPPING();
    if (result != 0) {
        free(ring);
        return NULL;
    }
    if (!has_operations(&ring->queues) || !can_enter(ring)) {
        release(ring);
        return NULL;
    }
    return ring;
}

void ring_destroy(struct ring *ring)
{
    while (ring->in_flight) {
        ring_submit(ring, true);
        ring_take(ring, &(struct ring_result){0});
    }
    release(ring);
}
