#include "io/read/throttle.h"

#include "io/os/clock.h"

#include <math.h>

/* Time that went unused is made up for, but only this much of it. */
#define BURST_SECONDS 0.05
#define NAP_SECONDS 0.1

void throttle_wait(struct throttle *throttle, uint64_t bytes, atomic_uint_fast64_t *steps)
{
    if (!throttle->rate) {
        return;
    }
    double paid = throttle->paid_until;
    double due = 0;
    do {
        due = fmax(paid, clock_seconds() - BURST_SECONDS) + (double)bytes / (double)throttle->rate;
    } while (!atomic_compare_exchange_weak(&throttle->paid_until, &paid, due));
    for (double left; (left = due - clock_seconds()) > 0; ++*steps) {
        clock_sleep(fmin(left, NAP_SECONDS));
    }
}
