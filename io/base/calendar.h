/* Dates in UTC, and seconds since 1970. */
#ifndef ASSAY_IO_BASE_CALENDAR_H
#define ASSAY_IO_BASE_CALENDAR_H

#include <stdbool.h>
#include <stdint.h>
#include <time.h>

#define NANOSECONDS 1000000000 /* in a second */

/* Sets the date and the time of day, but not the day of the week or year. False if the year does not fit. */
bool calendar_split(int64_t seconds, struct tm *parts);

/* A field that is out of its range carries over into the next larger one. */
int64_t calendar_join(const struct tm *parts);

#endif
