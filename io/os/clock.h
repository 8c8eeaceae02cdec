/* Clocks, and the time of day as the system tells it. Dates in UTC are in io/base/calendar.h. */
#ifndef ASSAY_IO_OS_CLOCK_H
#define ASSAY_IO_OS_CLOCK_H

#include "io/base/calendar.h"

/* On a clock that never jumps, for rates and deadlines. */
double clock_seconds(void);
struct timespec clock_timespec(double seconds);

/* A signal may end the sleep early. */
void clock_sleep(double seconds);

/* As calendar_split(), in the local time zone, and with all that strftime() needs. */
bool clock_split_local(int64_t seconds, struct tm *parts);

/* Reads a time in UTC such as 2005-06-20T14:03:00, and ignores what follows it. */
bool clock_parse_utc(const char *text, int64_t *seconds);

#endif
