/* The work-stealing pool. Each worker has a deque of tasks: it takes its own newest, so that a walk goes
 * depth first and stays small, and steals the oldest of others. The pool starts no threads, and owns no task.
 */
#ifndef ASSAY_SCANNER_ENGINE_POOL_H
#define ASSAY_SCANNER_ENGINE_POOL_H

#include <stdbool.h>
#include <stddef.h>

/* The first member of whatever the task is. */
struct task {
    struct task *newer;
    struct task *older;
    int kind; /* the user's */
};

/* The kind of the tasks that pool_run_parallel() adds; hand them to pool_help(). */
#define TASK_HELP (-1)

struct pool;

struct pool *pool_create(unsigned workers);
void pool_destroy(struct pool *pool);

/* Lowers the number of workers, before the pool is used. */
void pool_shrink(struct pool *pool, unsigned workers);

/* From a worker's own thread. */
void pool_push(struct pool *pool, unsigned worker, struct task *task);

/* From outside. Waits while much is queued. */
void pool_submit(struct pool *pool, struct task *task);

/* No more will be submitted. */
void pool_close(struct pool *pool);

/* With `wait`, the worker declares that it has nothing in hand, and NULL means that all work is done. */
struct task *pool_take(struct pool *pool, unsigned worker, bool wait);

/* Whether a worker waits with nothing to steal, so that splitting a task would pay. */
bool pool_has_idle_worker(const struct pool *pool);

/* Calls run(argument, 0 .. count - 1), with the help of idle workers, and waits for all. */
void pool_run_parallel(struct pool *pool, unsigned worker, size_t count,
                       void (*run)(void *argument, size_t index), void *argument);
void pool_help(struct task *task);

#endif
