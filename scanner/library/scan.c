/* assay_scan(): an engine's workers queue their results, and the calling thread hands them to the host. */
#include "scanner/library/handle.h"
#include "scanner/library/result.h"

#include "io/os/clock.h"

#include <errno.h>

#define QUEUE_SIZE 256

/* assay_cancel() only sets a flag, as a signal handler may call it. The flag is looked at this often. */
#define POLL_SECONDS 0.02

struct library_scan {
    struct assay *assay;
    const char *path;
    struct engine *engine;
    int start_error;

    struct lock lock; /* for all below */
    struct condition_variable has_news;
    struct condition_variable has_room;
    struct assay_result *queue[QUEUE_SIZE];
    size_t count;
    bool is_finished;
};

static void deliver(void *self, const struct record *record, size_t target)
{
    (void)target;
    struct library_scan *scan = self;
    struct assay_result *result = result_create(record);
    lock_acquire(&scan->lock);
    while (scan->count == QUEUE_SIZE) {
        condition_wait(&scan->has_room, &scan->lock);
    }
    scan->queue[scan->count++] = result;
    if (scan->count == QUEUE_SIZE / 2) {
        condition_wake_one(&scan->has_news); /* Fewer wait for the next poll, which saves waking. */
    }
    lock_release(&scan->lock);
}

static void finish(void *self)
{
    struct library_scan *scan = self;
    lock_acquire(&scan->lock);
    scan->is_finished = true;
    condition_wake_one(&scan->has_news);
    lock_release(&scan->lock);
}

static void start_workers(void *argument)
{
    struct library_scan *scan = argument;
    scan->engine = engine_start(&scan->assay->options,
                                (struct engine_client){.self = scan, .deliver = deliver, .finished = finish});
    scan->start_error = scan->engine ? 0 : errno;
}

static int start(struct library_scan *scan)
{
    int error = run_isolated(start_workers, scan);
    return error ? error : scan->start_error;
}

static void add_tree(void *argument)
{
    const struct library_scan *scan = argument;
    engine_add(scan->engine, (struct target){.path = scan->path, .shown_path = scan->path});
}

/* Waits a moment, and takes all that is queued. Returns whether more may come. */
static bool take_queued(struct library_scan *scan, struct assay_result **results, size_t *count)
{
    lock_acquire(&scan->lock);
    if (scan->count < QUEUE_SIZE / 2 && !scan->is_finished) {
        condition_wait_until(&scan->has_news, &scan->lock, clock_seconds() + POLL_SECONDS);
    }
    *count = scan->count;
    memcpy(results, scan->queue, scan->count * sizeof(struct assay_result *));
    scan->count = 0;
    bool is_finished = scan->is_finished;
    condition_wake_all(&scan->has_room);
    lock_release(&scan->lock);
    return !is_finished;
}

/* After an error the queue is still emptied, as workers may be waiting for room. */
static int relay(struct library_scan *scan, int (*callback)(void *user, const struct assay_result *result),
                 void *user)
{
    int error = run_isolated(add_tree, scan);
    engine_close(scan->engine);
    for (bool goes_on = true; goes_on;) {
        struct assay_result *results[QUEUE_SIZE];
        size_t count = 0;
        goes_on = take_queued(scan, results, &count);
        for (size_t index = 0; index < count; index++) {
            if (!error && (scan->assay->cancelled || callback(user, results[index]))) {
                error = ECANCELED;
            }
            assay_result_free(results[index]);
        }
        if (!error && scan->assay->cancelled) {
            error = ECANCELED;
        }
        if (error) {
            engine_cancel(scan->engine);
        }
    }
    engine_wait(scan->engine);
    return !error && engine_ran_out_of_memory(scan->engine) ? ENOMEM : error;
}

int assay_scan(struct assay *assay, const char *path,
               int (*callback)(void *user, const struct assay_result *result), void *user)
{
    if (!assay || !path || !callback) {
        return EINVAL;
    }
    struct library_scan scan = {.assay = assay, .path = path};
    int cancel_state = handle_enter(assay);
    int error = assay->cancelled ? ECANCELED : start(&scan);
    if (!error) {
        error = relay(&scan, callback, user);
        engine_destroy(scan.engine);
    }
    handle_leave(assay, cancel_state);
    return error;
}
