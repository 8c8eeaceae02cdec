#include "scanner/engine/pool.h"

#include "io/base/buffer.h"
#include "io/base/recovery.h"
#include "io/os/thread.h"

#include <stdatomic.h>
#include <stdlib.h>

#define SUBMITTED_FOR_EACH_WORKER 64
#define CACHE_LINE 64

struct deque {
    struct lock lock;
    struct task *newest;
    struct task *oldest;
    char padding[CACHE_LINE];
};

struct pool {
    unsigned workers;
    atomic_size_t queued;
    atomic_uint idle;
    atomic_bool submitter_waits;
    struct lock lock; /* for sleeping and waking, and for the two flags below */
    struct condition_variable has_work;
    struct condition_variable has_room;
    bool is_closed;
    bool is_finished;
    struct deque deques[]; /* one for each worker, and a last one for what is submitted */
};

struct parallel_loop;

struct help_task {
    struct task task;
    struct parallel_loop *loop;
};

/* Freed by the last of its starter and its help tasks, as a help task may be taken long after the loop is
 * done. */
struct parallel_loop {
    void (*run)(void *argument, size_t index);
    void *argument;
    size_t count;
    atomic_size_t next;
    atomic_size_t holders;
    atomic_bool ran_out_of_memory;
    struct lock lock;
    struct condition_variable all_done;
    size_t done;
    struct help_task tasks[];
};

struct pool *pool_create(unsigned workers)
{
    struct pool *pool = must_allocate(sizeof *pool + (workers + 1) * sizeof(struct deque));
    pool->workers = workers;
    return pool;
}

void pool_destroy(struct pool *pool)
{
    free(pool);
}

void pool_shrink(struct pool *pool, unsigned workers)
{
    pool->workers = workers;
}

static void signal_locked(struct pool *pool, struct condition_variable *condition)
{
    lock_acquire(&pool->lock);
    condition_wake_one(condition);
    lock_release(&pool->lock);
}

void pool_push(struct pool *pool, unsigned worker, struct task *task)
{
    struct deque *deque = &pool->deques[worker];
    lock_acquire(&deque->lock);
    task->newer = NULL;
    task->older = deque->newest;
    if (deque->newest) {
        deque->newest->newer = task;
    } else {
        deque->oldest = task;
    }
    deque->newest = task;
    pool->queued++;
    lock_release(&deque->lock);
    /* A worker raises `idle` before it looks at `queued`, so one of the two sees the other. */
    if (pool->idle) {
        signal_locked(pool, &pool->has_work);
    }
}

static bool is_full(const struct pool *pool)
{
    return pool->queued >= (size_t)pool->workers * SUBMITTED_FOR_EACH_WORKER;
}

void pool_submit(struct pool *pool, struct task *task)
{
    lock_acquire(&pool->lock);
    pool->submitter_waits = true;
    while (is_full(pool)) {
        condition_wait(&pool->has_room, &pool->lock);
    }
    pool->submitter_waits = false;
    lock_release(&pool->lock);
    pool_push(pool, pool->workers, task);
}

void pool_close(struct pool *pool)
{
    lock_acquire(&pool->lock);
    pool->is_closed = true;
    condition_wake_all(&pool->has_work);
    lock_release(&pool->lock);
}

static void unlink_task(struct deque *deque, const struct task *task)
{
    if (task->newer) {
        task->newer->older = task->older;
    } else {
        deque->newest = task->older;
    }
    if (task->older) {
        task->older->newer = task->newer;
    } else {
        deque->oldest = task->newer;
    }
}

static struct task *take_from(struct pool *pool, struct deque *deque, bool newest)
{
    lock_acquire(&deque->lock);
    struct task *task = newest ? deque->newest : deque->oldest;
    if (task) {
        unlink_task(deque, task);
        pool->queued--;
    }
    lock_release(&deque->lock);
    if (task && pool->submitter_waits && !is_full(pool)) {
        signal_locked(pool, &pool->has_room);
    }
    return task;
}

/* Sleeps until there may be a task. Returns false once there never will be. */
static bool wait_for_work(struct pool *pool)
{
    lock_acquire(&pool->lock);
    pool->idle++;
    while (!pool->queued && !pool->is_finished) {
        if (pool->is_closed && pool->idle == pool->workers) {
            pool->is_finished = true;
            condition_wake_all(&pool->has_work);
        } else {
            condition_wait(&pool->has_work, &pool->lock);
        }
    }
    pool->idle--;
    bool goes_on = !pool->is_finished;
    lock_release(&pool->lock);
    return goes_on;
}

struct task *pool_take(struct pool *pool, unsigned worker, bool wait)
{
    do {
        for (unsigned distance = 0; distance <= pool->workers && pool->queued; distance++) {
            struct task *task =
                take_from(pool, &pool->deques[(worker + distance) % (pool->workers + 1)], distance == 0);
            if (task) {
                return task;
            }
        }
    } while (wait && wait_for_work(pool));
    return NULL;
}

bool pool_has_idle_worker(const struct pool *pool)
{
    return atomic_load_explicit(&pool->idle, memory_order_relaxed) > 0 && pool->queued == 0;
}

struct turn {
    struct parallel_loop *loop;
    size_t index;
};

static void take_turn(void *argument)
{
    const struct turn *turn = argument;
    turn->loop->run(turn->loop->argument, turn->index);
}

/* A turn that runs out of memory counts as done, and the starter fails once no thread uses its frames. */
static void work_on(struct parallel_loop *loop)
{
    size_t done = 0;
    for (struct turn turn = {loop, 0}; (turn.index = loop->next++) < loop->count; done++) {
        if (!recovery_run(take_turn, &turn)) {
            loop->ran_out_of_memory = true;
        }
    }
    lock_acquire(&loop->lock);
    loop->done += done;
    condition_wake_one(&loop->all_done);
    lock_release(&loop->lock);
}

static void let_go(struct parallel_loop *loop)
{
    if (--loop->holders == 0) {
        free(loop);
    }
}

void pool_help(struct task *task)
{
    struct parallel_loop *loop = ((struct help_task *)task)->loop;
    work_on(loop);
    let_go(loop);
}

void pool_run_parallel(struct pool *pool, unsigned worker, size_t count,
                       void (*run)(void *argument, size_t index), void *argument)
{
    /* A helper of the last loop may not be back asleep yet, so an empty pool is reason enough to offer.
     * Offers that nobody takes stay queued, and so stop further ones. */
    size_t helpers = pool->queued == 0 && count > 1 ? min_u64(pool->workers, count) - 1 : 0;
    struct parallel_loop *loop = must_allocate(sizeof *loop + helpers * sizeof(struct help_task));
    loop->run = run;
    loop->argument = argument;
    loop->count = count;
    loop->holders = helpers + 1;
    for (size_t index = 0; index < helpers; index++) {
        loop->tasks[index] = (struct help_task){{.kind = TASK_HELP}, loop};
        pool_push(pool, worker, &loop->tasks[index].task);
    }
    work_on(loop);
    lock_acquire(&loop->lock);
    while (loop->done < count) {
        condition_wait(&loop->all_done, &loop->lock);
    }
    lock_release(&loop->lock);
    bool has_failed = loop->ran_out_of_memory;
    let_go(loop);
    if (has_failed) {
        out_of_memory();
    }
}
