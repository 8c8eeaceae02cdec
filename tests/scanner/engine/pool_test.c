#include "io/base/buffer.h"
#include "scanner/engine/pool.h"

#include <criterion/criterion.h>
#include <pthread.h>
#include <stdatomic.h>

#define WORKERS 4
#define ROOTS 600
#define LEVELS 5
#define LOOP_LENGTH 50

struct tree_task {
    struct task task;
    unsigned levels;
};

static struct pool *pool;
static atomic_uint next_worker;
static atomic_uint tasks_run;
static atomic_uint wrong_loops;

static struct task *tree_task(unsigned levels)
{
    struct tree_task *task = must_allocate(sizeof *task);
    task->levels = levels;
    return &task->task;
}

static void mark(void *marks, size_t index)
{
    ((unsigned *)marks)[index]++;
}

static void run_loop(unsigned worker)
{
    unsigned marks[LOOP_LENGTH] = {0};
    pool_run_parallel(pool, worker, LOOP_LENGTH, mark, marks);
    for (size_t index = 0; index < LOOP_LENGTH; index++) {
        wrong_loops += marks[index] != 1;
    }
}

static void *work(void *unused)
{
    unsigned worker = next_worker++;
    for (struct task *task; (task = pool_take(pool, worker, true));) {
        if (task->kind == TASK_HELP) {
            pool_help(task);
            continue;
        }
        unsigned levels = ((struct tree_task *)task)->levels;
        free(task);
        tasks_run++;
        for (unsigned child = 0; child < 2 && levels > 1; child++) {
            pool_push(pool, worker, tree_task(levels - 1));
        }
        for (unsigned loop = 0; loop < 300 && levels == 0; loop++) {
            run_loop(worker);
        }
    }
    return unused;
}

static void run_pool(unsigned roots, unsigned levels)
{
    pool = pool_create(WORKERS);
    pthread_t threads[WORKERS];
    for (size_t index = 0; index < WORKERS; index++) {
        cr_assert_eq(pthread_create(&threads[index], NULL, work, NULL), 0);
    }
    for (unsigned root = 0; root < roots; root++) {
        pool_submit(pool, tree_task(levels));
    }
    pool_close(pool);
    for (size_t index = 0; index < WORKERS; index++) {
        pthread_join(threads[index], NULL);
    }
    pool_destroy(pool);
}

Test(pool, every_task_runs_once_however_they_multiply)
{
    run_pool(ROOTS, LEVELS);
    cr_assert_eq(tasks_run, ROOTS * ((1 << LEVELS) - 1));
}

Test(pool, a_parallel_loop_runs_each_index_once_before_it_returns)
{
    run_pool(2, 0);
    cr_assert(tasks_run == 2 && wrong_loops == 0);
}
