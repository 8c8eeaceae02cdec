/* The queue of files that can go on. Whatever a file waits for (a read, an MD5 lane) wakes it by this queue.
 * A wake may be spurious. One thread owns a queue and all that is on it. */
#ifndef ASSAY_IO_BASE_READY_H
#define ASSAY_IO_BASE_READY_H

#include <stdbool.h>
#include <stddef.h>

struct ready_queue {
    struct waker *first;
    struct waker *last;
};

struct waker {
    struct ready_queue *queue;
    struct waker *next;
    bool queued;
};

static inline void wake(struct waker *waker)
{
    if (!waker->queued) {
        struct ready_queue *queue = waker->queue;
        waker->queued = true;
        waker->next = NULL;
        if (queue->first) {
            queue->last->next = waker;
        } else {
            queue->first = waker;
        }
        queue->last = waker;
    }
}

static inline struct waker *ready_take(struct ready_queue *queue)
{
    struct waker *waker = queue->first;
    if (waker) {
        queue->first = waker->next;
        waker->queued = false;
    }
    return waker;
}

#endif
