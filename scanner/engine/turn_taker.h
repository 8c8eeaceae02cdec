/* Lets a parser stop in mid-file while its worker does other work. The parser runs in a thread of its own, as
 * libraries keep their state by thread, but the two take turns and never run at once. So they share all that
 * the worker owns, with no further lock. */
#ifndef ASSAY_SCANNER_ENGINE_TURN_TAKER_H
#define ASSAY_SCANNER_ENGINE_TURN_TAKER_H

#include "io/os/thread.h"

/* A zeroed struct has no thread yet. It must not move once it has. */
struct turn_taker {
    struct lock lock;
    struct condition_variable turn_has_passed;
    struct thread thread;
    bool has_thread;
    bool has_turn;
    void (*work)(void *argument); /* NULL once it has returned */
    void *argument;
};

/* Sets work(argument) up for its first turn. Returns false if the system gives no thread. */
bool turn_taker_assign(struct turn_taker *taker, void (*work)(void *argument), void *argument);

/* Waits while the work runs. Returns true if it has returned, and false if it has paused. */
bool turn_taker_run(struct turn_taker *taker);

/* For the work itself: returns at its next turn. */
void turn_taker_pause(struct turn_taker *taker);

/* Only when it has no work. */
void turn_taker_free(struct turn_taker *taker);

#endif
