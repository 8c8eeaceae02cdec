#include "io/os/clock.h"

double clock_seconds(void)
{
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (double)now.tv_sec + (double)now.tv_nsec / NANOSECONDS;
}

struct timespec clock_timespec(double seconds)
{
    time_t whole = (time_t)seconds;
    return (struct timespec){whole, (long)((seconds - (double)whole) * (NANOSECONDS - 1))};
}

void clock_sleep(double seconds)
{
    struct timespec duration = clock_timespec(seconds);
    nanosleep(&duration, NULL);
}

bool clock_split_local(int64_t seconds, struct tm *parts)
{
    return localtime_r(&(time_t){seconds}, parts) != NULL;
}

bool clock_parse_utc(const char *text, int64_t *seconds)
{
    struct tm parts = {0};
    bool is_time = strptime(text, "%Y-%m-%dT%H:%M:%S", &parts) != NULL;
    *seconds = calendar_join(&parts);
    return is_time;
}
