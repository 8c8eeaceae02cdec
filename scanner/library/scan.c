/* assay_scan(): an engine's workers queue their results, and the calling thread hands them to the host. */
#include "scanner/library/handle.h"
#include "scanner/library/result.h"

#include "io/os/clock.h"

#include <errno.h>
#include <signal.h>
#include <time.h>

#define QUEUE_SIZE 256

/* assay_cancel() only sets a flag, as a signal handler may call it. The flag is looked at this often. */
#define POLL_NANOSECONDS 20000000

struct scan {
    struct assay *assay;
    const char *path;
    struct engine *engine;
    int start_error;

    pthread_mutex_t lock; /* for all below */
    pthread_cond_t has_news;
    pthread_cond_t has_room;
    struct assay_result *queue[QUEUE_SIZE];
    size_t count;
    bool is_finished;
};

static void deliver(void *self, const struct record *record, size_t target)
{
    (void)target;
    struct scan *scan = self;
    struct assay_result *result = result_create(record);
    pthread_mutex_lock(&scan->lock);
    while (scan->count == QUEUE_SIZE) {
        pthread_cond_wait(&scan->has_room, &scan->lock);
    }
    scan->queue[scan->count++] = result;
    if (scan->count == QUEUE_SIZE / 2) {
        pthread_cond_signal(&scan->has_news); /* Fewer wait for the next poll, which saves waking. */
    }
    pthread_mutex_unlock(&scan->lock);
}

static void finish(void *self)
{
    struct scan *scan = self;
    pthread_mutex_lock(&scan->lock);
    scan->is_finished = true;
    pthread_cond_signal(&scan->has_news);
    pthread_mutex_unlock(&scan->lock);
}

/* The workers inherit the mask, so that the host's signals go to its own threads. A fault cannot be blocked
 * without passing the host's handler by. */
static void block_signals(sigset_t *before)
{
    static const int faults[] = {SIGSEGV, SIGBUS, SIGFPE, SIGILL, SIGTRAP, SIGSYS};
    sigset_t blocked;
    sigfillset(&blocked);
    for (size_t index = 0; index < COUNT_OF(faults); index++) {
        sigdelset(&blocked, faults[index]);
    }
    pthread_sigmask(SIG_BLOCK, &blocked, before);
}

static void start_workers(void *argument)
{
    struct scan *scan = argument;
    scan->engine = engine_start(&scan->assay->options,
                                (struct engine_client){.self = scan, .deliver = deliver, .finished = finish});
    scan->start_error = scan->engine ? 0 : errno;
}

static int start(struct scan *scan)
{
    sigset_t before;
    block_signals(&before);
    int error = run_sheltered(start_workers, scan);
    pthread_sigmask(SIG_SETMASK, &before, NULL);
    return error ? error : scan->start_error;
}

static void add_tree(void *argument)
{
    const struct scan *scan = argument;
    engine_add(scan->engine, (struct target){.path = scan->path, .shown_path = scan->path});
}

/* Waits a moment, and takes all that is queued. Returns whether more may come. */
static bool take_queued(struct scan *scan, struct assay_result **results, size_t *count)
{
    struct timespec until;
    clock_gettime(CLOCK_MONOTONIC, &until);
    until.tv_sec += (until.tv_nsec + POLL_NANOSECONDS) / NANOSECONDS;
    until.tv_nsec = (until.tv_nsec + POLL_NANOSECONDS) % NANOSECONDS;
    pthread_mutex_lock(&scan->lock);
    if (scan->count < QUEUE_SIZE / 2 && !scan->is_finished) {
        pthread_cond_clockwait(&scan->has_news, &scan->lock, CLOCK_MONOTONIC, &until);
    }
    *count = scan->count;
    memcpy(results, scan->queue, scan->count * sizeof(struct assay_result *));
    scan->count = 0;
    bool is_finished = scan->is_finished;
    pthread_cond_broadcast(&scan->has_room);
    pthread_mutex_unlock(&scan->lock);
    return !is_finished;
}

/* After an error the queue is still emptied, as workers may be waiting for room. */
static int relay(struct scan *scan, int (*callback)(void *user, const struct assay_result *result),
                 void *user)
{
    int error = run_sheltered(add_tree, scan);
    engine_close(scan->engine);
    for (bool goes_on = true; goes_on;) {
        struct assay_result *results[QUEUE_SIZE];
        size_t count = 0;
        goes_on = take_queued(scan, results, &count);
        for (size_t index = 0; index < count; index++) {
            error = !error && (scan->assay->cancelled || callback(user, results[index])) ? ECANCELED : error;
            assay_result_free(results[index]);
        }
        error = !error && scan->assay->cancelled ? ECANCELED : error;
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
    struct scan scan = {.assay = assay,
                        .path = path,
                        .lock = PTHREAD_MUTEX_INITIALIZER,
                        .has_news = PTHREAD_COND_INITIALIZER,
                        .has_room = PTHREAD_COND_INITIALIZER};
    int cancel_state = handle_enter(assay);
    int error = assay->cancelled ? ECANCELED : start(&scan);
    if (!error) {
        error = relay(&scan, callback, user);
        engine_destroy(scan.engine);
    }
    handle_leave(assay, cancel_state);
    pthread_cond_destroy(&scan.has_room);
    pthread_cond_destroy(&scan.has_news);
    pthread_mutex_destroy(&scan.lock);
    return error;
}
