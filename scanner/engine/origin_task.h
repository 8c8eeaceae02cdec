/* A file that lies in no directory of this machine, as a task of the pool. A worker does one origin task at a
 * time, so the number of workers is the number in flight. */
#ifndef ASSAY_SCANNER_ENGINE_ORIGIN_TASK_H
#define ASSAY_SCANNER_ENGINE_ORIGIN_TASK_H

#include "scanner/engine/inspector.h"
#include "scanner/engine/pool.h"

#define TASK_ORIGIN (-2)

/* The first member of whatever the origin task is. */
struct origin_task {
    struct task task;      /* the engine's */
    struct span directory; /* as the record shows it: with a final slash, or empty */
    struct span name;
    size_t target;                    /* as deliver() gets it */
    const struct file_status *status; /* its size and times, if they are known beforehand; or NULL */
    /* In a worker's thread. The record has its path, and gets the rest from the inspector. A long wait that
     * is no stall calls watch_step(). */
    void (*run)(struct origin_task *origin_task, struct inspector *inspector, struct record *record,
                struct watch *watch);
    /* Called once, in any thread, whether or not the origin task has run. */
    void (*destroy)(struct origin_task *origin_task);
};

/* Takes the origin task over. May wait for the workers. */
void engine_add_origin(struct engine *engine, struct origin_task *origin_task);

/* For a fault that is no one file's, in any thread: cancels the engine, which keeps a copy of the first
 * cause. */
void engine_fail(struct engine *engine, const char *cause);

/* After engine_wait(): that cause, or NULL. */
const char *engine_failure(struct engine *engine);

/* Takes the number that the next engine_add() would have had, for a target that is made of origin tasks. */
size_t engine_next_target(struct engine *engine);

#endif
