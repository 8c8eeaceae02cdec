#include "scanner/engine/pool.h"

#include "io/base/buffer.h"
#include "io/base/recovery.h"

#include <pthread.h>
#include <sched.h>
#include <stdatomic.h>
#include <stdio.h>
#include <stdlib.h>

#define SUBMITTED_FOR_EACH_WORKER 64
#define CACHE_LINE 64

struct deque {
    pthread_mutex_t lock;
    struct task *newest;
    struct task *oldest;
    char padding[CACHE_LINE];
};

struct pool {
    unsigned workers;
    atomic_size_t queued;
    atomic_uint idle;
    atomic_bool submitter_waits;
    pthread_mutex_t lock; /* for sleeping and waking, and for the two flags below */
    pthread_cond_t has_work;
    pthread_cond_t has_room;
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
    pthread_mutex_t lock;
    pthread_cond_t all_done;
    size_t done;
    struct help_task tasks[];
};

/* The quota of the control group that a container sees as its root, in CPUs; or 0. */
static unsigned quota_cpus(void)
{
    char line[64] = "";
    FILE *file = fopen("/sys/fs/cgroup/cpu.max", "re");
    if (file) {
        line[fread(line, 1, sizeof line - 1, file)] = '\0';
        fclose(file);
    }
    char *rest = NULL;
    unsigned long quota = strtoul(line, &rest, 10);
    unsigned long period = strtoul(rest, NULL, 10);
    return period ? (unsigned)((quota + period - 1) / period) : 0;
}

unsigned pool_cpu_count(void)
{
    cpu_set_t set;
    unsigned count = sched_getaffinity(0, sizeof set, &set) == 0 ? (unsigned)CPU_COUNT(&set) : 1;
    unsigned quota = quota_cpus();
    return quota && quota < count ? quota : count;
}

struct pool *pool_create(unsigned workers)
{
    struct pool *pool = must_allocate(sizeof *pool + (workers + 1) * sizeof(struct deque));
    pool->workers = workers;
    pthread_mutex_init(&pool->lock, NULL);
    pthread_cond_init(&pool->has_work, NULL);
    pthread_cond_init(&pool->has_room, NULL);
    for (unsigned index = 0; index <= workers; index++) {
        pthread_mutex_init(&pool->deques[index].lock, NULL);
    }
    return pool;
}

void pool_destroy(struct pool *pool)
{
    for (unsigned index = 0; index <= pool->workers; index++) {
        pthread_mutex_destroy(&pool->deques[index].lock);
    }
    pthread_cond_destroy(&pool->has_room);
    pthread_cond_destroy(&pool->has_work);
    pthread_mutex_destroy(&pool->lock);
    free(pool);
}

void pool_shrink(struct pool *pool, unsigned workers)
{
    for (; pool->workers > workers; pool->workers--) {
        pthread_mutex_destroy(&pool->deques[pool->workers].lock);
    }
}

static void signal_locked(struct pool *pool, pthread_cond_t *condition)
{
    pthread_mutex_lock(&pool->lock);
    pthread_cond_signal(condition);
    pthread_mutex_unlock(&pool->lock);
}

void pool_push(struct pool *pool, unsigned worker, struct task *task)
{
    struct deque *deque = &pool->deques[worker];
    pthread_mutex_lock(&deque->lock);
    task->newer = NULL;
    task->older = deque->newest;
    *(deque->newest ? &deque->newest->newer : &deque->oldest) = task;
    deque->newest = task;
    pool->queued++;
    pthread_mutex_unlock(&deque->lock);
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
    pthread_mutex_lock(&pool->lock);
    pool->submitter_waits = true;
    while (is_full(pool)) {
        pthread_cond_wait(&pool->has_room, &pool->lock);
    }
    pool->submitter_waits = false;
    pthread_mutex_unlock(&pool->lock);
    pool_push(pool, pool->workers, task);
}

void pool_close(struct pool *pool)
{
    pthread_mutex_lock(&pool->lock);
    pool->is_closed = true;
    pthread_cond_broadcast(&pool->has_work);
    pthread_mutex_unlock(&pool->lock);
}

static struct task *take_from(struct pool *pool, struct deque *deque, bool newest)
{
    pthread_mutex_lock(&deque->lock);
    struct task *task = newest ? deque->newest : deque->oldest;
    if (task) {
        *(task->newer ? &task->newer->older : &deque->newest) = task->older;
        *(task->older ? &task->older->newer : &deque->oldest) = task->newer;
        pool->queued--;
    }
    pthread_mutex_unlock(&deque->lock);
    if (task && pool->submitter_waits && !is_full(pool)) {
        signal_locked(pool, &pool->has_room);
    }
    return task;
}

/* Sleeps until there may be a task. Returns false once there never will be. */
static bool wait_for_work(struct pool *pool)
{
    pthread_mutex_lock(&pool->lock);
    pool->idle++;
    while (!pool->queued && !pool->is_finished) {
        if (pool->is_closed && pool->idle == pool->workers) {
            pool->is_finished = true;
            pthread_cond_broadcast(&pool->has_work);
        } else {
            pthread_cond_wait(&pool->has_work, &pool->lock);
        }
    }
    pool->idle--;
    bool goes_on = !pool->is_finished;
    pthread_mutex_unlock(&pool->lock);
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

bool pool_is_hungry(const struct pool *pool)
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
    pthread_mutex_lock(&loop->lock);
    loop->done += done;
    pthread_cond_signal(&loop->all_done);
    pthread_mutex_unlock(&loop->lock);
}

static void let_go(struct parallel_loop *loop)
{
    if (--loop->holders == 0) {
        pthread_cond_destroy(&loop->all_done);
        pthread_mutex_destroy(&loop->lock);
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
    pthread_mutex_init(&loop->lock, NULL);
    pthread_cond_init(&loop->all_done, NULL);
    for (size_t index = 0; index < helpers; index++) {
        loop->tasks[index] = (struct help_task){{.kind = TASK_HELP}, loop};
        pool_push(pool, worker, &loop->tasks[index].task);
    }
    work_on(loop);
    pthread_mutex_lock(&loop->lock);
    while (loop->done < count) {
        pthread_cond_wait(&loop->all_done, &loop->lock);
    }
    pthread_mutex_unlock(&loop->lock);
    bool has_failed = loop->ran_out_of_memory;
    let_go(loop);
    if (has_failed) {
        out_of_memory();
    }
}
