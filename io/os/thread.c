/* On Linux, the initialisers of a mutex and of a condition are all zeros, and neither owns anything. */
#include "io/os/thread.h"

#include "io/base/span.h"
#include "io/os/clock.h"

#include <errno.h>
#include <pthread.h>
#include <signal.h>

#define STACK_SIZE (8 * MIB)

_Static_assert(sizeof(pthread_t) <= sizeof(struct thread), "a thread's handle must fit");
_Static_assert(sizeof(pthread_mutex_t) <= sizeof(struct lock), "a mutex must fit");
_Static_assert(sizeof(pthread_cond_t) <= sizeof(struct condition_variable), "a condition must fit");

/* A fault cannot be blocked without passing its handler by. */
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

int thread_start(struct thread *thread, void *(*run)(void *argument), void *argument)
{
    pthread_attr_t attributes;
    pthread_attr_init(&attributes);
    pthread_attr_setstacksize(&attributes, STACK_SIZE);
    sigset_t before;
    block_signals(&before);
    int error = pthread_create((pthread_t *)&thread->handle, &attributes, run, argument);
    pthread_sigmask(SIG_SETMASK, &before, NULL);
    pthread_attr_destroy(&attributes);
    return error;
}

void thread_join(struct thread *thread)
{
    pthread_join((pthread_t)thread->handle, NULL);
}

int thread_forbid_cancelling(void)
{
    int state = 0;
    pthread_setcancelstate(PTHREAD_CANCEL_DISABLE, &state);
    return state;
}

void thread_allow_cancelling(int state)
{
    pthread_setcancelstate(state, NULL);
}

void lock_acquire(struct lock *lock)
{
    pthread_mutex_lock((pthread_mutex_t *)lock);
}

void lock_release(struct lock *lock)
{
    pthread_mutex_unlock((pthread_mutex_t *)lock);
}

void condition_wait(struct condition_variable *condition, struct lock *lock)
{
    pthread_cond_wait((pthread_cond_t *)condition, (pthread_mutex_t *)lock);
}

bool condition_wait_until(struct condition_variable *condition, struct lock *lock, double deadline)
{
    struct timespec until = clock_timespec(deadline);
    return pthread_cond_clockwait((pthread_cond_t *)condition, (pthread_mutex_t *)lock, CLOCK_MONOTONIC,
                                  &until) != ETIMEDOUT;
}

void condition_wake_one(struct condition_variable *condition)
{
    pthread_cond_signal((pthread_cond_t *)condition);
}

void condition_wake_all(struct condition_variable *condition)
{
    pthread_cond_broadcast((pthread_cond_t *)condition);
}
