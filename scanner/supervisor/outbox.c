#include "scanner/supervisor/outbox.h"

#include "io/os/clock.h"

#include <errno.h>
#include <stdlib.h>
#include <unistd.h>

/* The thread is woken at the first size, or after that time; workers wait at the second size. */
#define WAKING_SIZE (256 * KIB)
#define WAKING_SECONDS 0.1
#define BLOCK_SIZE (8 * MIB)

struct outbox {
    int descriptor;
    pthread_t thread;
    pthread_mutex_t lock;
    pthread_cond_t has_messages;
    pthread_cond_t has_room;
    struct buffer filling;
    bool is_finishing;
};

void outbox_send(struct outbox *outbox, struct path_key key, int64_t number, const struct record *record)
{
    size_t size = sizeof(struct message) + (record ? record_copy_size(record) : 0);
    pthread_mutex_lock(&outbox->lock);
    while (outbox->filling.size >= BLOCK_SIZE) {
        pthread_cond_wait(&outbox->has_room, &outbox->lock);
    }
    bool wakes = outbox->filling.size < WAKING_SIZE && outbox->filling.size + size >= WAKING_SIZE;
    struct message *message = (struct message *)buffer_extend(&outbox->filling, size);
    *message = (struct message){size, key, number, record ? (uintptr_t)record_copy(message + 1, record) : 0};
    pthread_mutex_unlock(&outbox->lock);
    if (wakes) {
        pthread_cond_signal(&outbox->has_messages);
    }
}

struct record *message_record(struct message *message)
{
    return message->address ? record_moved(message + 1, message->address) : NULL;
}

/* Trades an empty block for the one that was being filled. Returns whether that is the last. */
static bool exchange(struct outbox *outbox, struct buffer *block)
{
    struct timespec until = clock_timespec(clock_seconds() + WAKING_SECONDS);
    pthread_mutex_lock(&outbox->lock);
    while (outbox->filling.size < WAKING_SIZE && !outbox->is_finishing &&
           pthread_cond_timedwait(&outbox->has_messages, &outbox->lock, &until) != ETIMEDOUT) {
    }
    struct buffer filled = outbox->filling;
    outbox->filling = *block;
    *block = filled;
    bool is_last = outbox->is_finishing;
    pthread_cond_broadcast(&outbox->has_room);
    pthread_mutex_unlock(&outbox->lock);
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
    pthread_mutex_init(&outbox->lock, NULL);
    clock_condition_init(&outbox->has_messages);
    pthread_cond_init(&outbox->has_room, NULL);
    if (pthread_create(&outbox->thread, NULL, send_blocks, outbox) != 0) {
        buffer_free(&outbox->filling);
        free(outbox);
        return NULL;
    }
    return outbox;
}

void outbox_finish(struct outbox *outbox)
{
    pthread_mutex_lock(&outbox->lock);
    outbox->is_finishing = true;
    pthread_cond_signal(&outbox->has_messages);
    pthread_mutex_unlock(&outbox->lock);
    pthread_join(outbox->thread, NULL);
    pthread_cond_destroy(&outbox->has_room);
    pthread_cond_destroy(&outbox->has_messages);
    pthread_mutex_destroy(&outbox->lock);
    buffer_free(&outbox->filling);
    free(outbox);
}
