#include "scanner/engine/turn_taker.h"

#include <stddef.h>

static void give_turn(struct turn_taker *taker, bool to_taker)
{
    lock_acquire(&taker->lock);
    taker->has_turn = to_taker;
    lock_release(&taker->lock);
    condition_wake_all(&taker->turn_has_passed);
}

static void await_turn(struct turn_taker *taker, bool of_taker)
{
    lock_acquire(&taker->lock);
    while (taker->has_turn != of_taker) {
        condition_wait(&taker->turn_has_passed, &taker->lock);
    }
    lock_release(&taker->lock);
}

void turn_taker_pause(struct turn_taker *taker)
{
    give_turn(taker, false);
    await_turn(taker, true);
}

/* A turn with no work ends the thread. */
static void *take_turns(void *argument)
{
    struct turn_taker *taker = argument;
    await_turn(taker, true);
    while (taker->work) {
        taker->work(taker->argument);
        taker->work = NULL;
        turn_taker_pause(taker);
    }
    return NULL;
}

bool turn_taker_assign(struct turn_taker *taker, void (*work)(void *argument), void *argument)
{
    if (!taker->has_thread && thread_start(&taker->thread, take_turns, taker) != 0) {
        return false;
    }
    taker->has_thread = true;
    taker->work = work;
    taker->argument = argument;
    return true;
}

bool turn_taker_run(struct turn_taker *taker)
{
    give_turn(taker, true);
    await_turn(taker, false);
    return !taker->work;
}

void turn_taker_free(struct turn_taker *taker)
{
    if (taker->has_thread) {
        give_turn(taker, true);
        thread_join(&taker->thread);
    }
}
