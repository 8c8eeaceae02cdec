#include "scanner/supervisor/outbox.h"

#include "io/os/clock.h"
#include "io/os/thread.h"

#include <errno.h>
#include <stdlib.h>
#include <unistd.h>

/* The thread is woken at the first size, or after that time; workers wait at the second size. */
#define WAKING_SIZE (256 * KIB)
#define WAKING_SECONDS 0.1
#define BLOCK_SIZE (8 * MIB)

struct outbox {
    int descriptor;
    struct thread thread;
    struct lock lock;
    struct condition_variable has_messages;
    struct condition_variable has_room;
    struct buffer filling;
    bool is_finishing;
};

void outbox_send(struct outbox *outbox, struct path_key key, int64_t number, const struct record *record)
{
    size_t size = sizeof(struct message) + (record ? record_copy_size(record) : 0);
    lock_acquire(&outbox->lock);
    while (outbox->filling.size >= BLOCK_SIZE) {
        condition_wait(&outbox->has_room, &outbox->lock);
    }
    bool wakes = outbox->filling.size < WAKING_SIZE && outbox->filling.size + size >= WAKING_SIZE;
    struct message *message = (struct message *)buffer_extend(&outbox->filling, size);
    *message = (struct message){size, key, number, record ? (uintptr_t)record_copy(message + 1, record) : 0};
    lock_release(&outbox->lock);
    if (wakes) {
        condition_wake_one(&outbox->has_messages);
    }
}

struct record *message_record(struct message *message)
{
    return message->address ? record_moved(message + 1, message->address) : NULL;
}

/* Trades an empty block for the one that was being filled. Returns whether that is the last. */
static bool exchange(struct outbox *outbox, struct buffer *block)
{
    double until = clock_seconds() + WAKING_SECONDS;
    lock_acquire(&outbox->lock);
    while (outbox->filling.size < WAKING_SIZE && !outbox->is_finishing &&
           condition_wait_until(&outbox->has_messages, &outbox->lock, until)) {
    }
    struct buffer filled = outbox->filling;
    outbox->filling = *block;
    *block = filled;
    bool is_last = outbox->is_finishing;
    condition_wake_all(&outbox->has_room);
    lock_release(&outbox->lock);
    return is_last;
}

static void *send_blocks(void *argument)
{
    struct outbox *outbox = argument;
    struct buffer block = {0};
    buffer_grow(&block, BLOCK_SIZE);
    for (bool is_last = false; !is_last; block.size = 0) {
        is_last = exchange(outbox, &block);
        for (struct span rest = buffer_span(&block); rest.size;) {
            ssize_t count = write(outbox->descriptor, rest.data, rest.size);
            if (count < 0 && errno != EINTR) {
                _exit(EXIT_FAILURE); /* The supervisor is gone. */
            }
            rest = span_from(rest, count > 0 ? (size_t)count : 0);
        }
    }
    buffer_free(&block);
    return NULL;
}

struct outbox *outbox_start(int descriptor)
{
    struct outbox *outbox = must_allocate(sizeof *outbox);
    outbox->descriptor = descriptor;
    buffer_grow(&outbox->filling, BLOCK_SIZE);
    if (thread_start(&outbox->thread, send_blocks, outbox) != 0) {
        buffer_free(&outbox->filling);
        free(outbox);
        return NULL;
    }
    return outbox;
}

void outbox_finish(struct outbox *outbox)
{
    lock_acquire(&outbox->lock);
    outbox->is_finishing = true;
    condition_wake_one(&outbox->has_messages);
    lock_release(&outbox->lock);
    thread_join(&outbox->thread);
    buffer_free(&outbox->filling);
    free(outbox);
}
