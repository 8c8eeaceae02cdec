/* Time on a clock that never jumps, for rates and deadlines. */
#ifndef ASSAY_IO_OS_CLOCK_H
#define ASSAY_IO_OS_CLOCK_H

#include <pthread.h>
#include <time.h>

#define NANOSECONDS 1000000000 /* in a second */

double clock_seconds(void);
struct timespec clock_timespec(double seconds);

/* A condition whose timed waits go by this clock. */
void clock_condition_init(pthread_cond_t *condition);

#endif
