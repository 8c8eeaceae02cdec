/* Threads, locks and conditions. A zeroed lock or condition is ready for use, and neither needs freeing. */
#ifndef ASSAY_IO_OS_THREAD_H
#define ASSAY_IO_OS_THREAD_H

#include <stdbool.h>
#include <stdint.h>

struct thread {
    uintptr_t handle;
};

struct lock {
    uint64_t opaque[6];
};

struct condition_variable {
    uint64_t opaque[6];
};

/* The thread has a stack of 8 MiB, and gets no signal but those of its own faults, so that the others go to
 * the threads of the program that has loaded us. Returns 0 or an errno value. */
int thread_start(struct thread *thread, void *(*run)(void *argument), void *argument);
void thread_join(struct thread *thread);

/* Nobody can cancel the calling thread between these two. The second takes what the first has returned. */
int thread_forbid_cancelling(void);
void thread_allow_cancelling(int state);

void lock_acquire(struct lock *lock);
void lock_release(struct lock *lock);

void condition_wait(struct condition_variable *condition, struct lock *lock);

/* The deadline is a time of clock_seconds(). Returns false once it has passed. */
bool condition_wait_until(struct condition_variable *condition, struct lock *lock, double deadline);
void condition_wake_one(struct condition_variable *condition);
void condition_wake_all(struct condition_variable *condition);

#endif
