/* A cap on the bytes read a second, shared by all threads. */
#ifndef ASSAY_IO_READ_THROTTLE_H
#define ASSAY_IO_READ_THROTTLE_H

#include <stdatomic.h>
#include <stdint.h>

struct throttle {
    uint64_t rate;             /* bytes a second; 0 for no cap */
    _Atomic double paid_until; /* on clock_seconds() */
};

/* Sleeps until these bytes may be read. `steps` is raised now and then, to show that the wait is no stall. */
void throttle_wait(struct throttle *throttle, uint64_t bytes, atomic_uint_fast64_t *steps);

#endif
