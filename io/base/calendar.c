#include "io/base/calendar.h"

#include <limits.h>

#define SECONDS_A_DAY 86400
#define DAYS_IN_400_YEARS 146097
#define FIRST_TM_YEAR 1900
#define EPOCH_YEAR 1970

static int64_t divide_down(int64_t number, int64_t divisor)
{
    return number / divisor - (number % divisor < 0);
}

static int64_t leap_days_through(int64_t year)
{
    return divide_down(year, 4) - divide_down(year, 100) + divide_down(year, 400);
}

/* From 1970 to the first day of a month, which counts from January of the year 0. */
static int64_t days_to_month(int64_t months)
{
    static const int days_before[] = {0, 31, 59, 90, 120, 151, 181, 212, 243, 273, 304, 334};
    int64_t year = divide_down(months, 12);
    int64_t month = months - year * 12;
    int64_t leap_days = leap_days_through(month < 2 ? year - 1 : year) - leap_days_through(EPOCH_YEAR);
    return (year - EPOCH_YEAR) * 365 + leap_days + days_before[month];
}

bool calendar_split(int64_t seconds, struct tm *parts)
{
    int64_t days = divide_down(seconds, SECONDS_A_DAY);
    /* An estimate that is never too late, and at most two months early. */
    int64_t months = EPOCH_YEAR * 12 + divide_down(days * 400 * 12, DAYS_IN_400_YEARS) - 1;
    while (days_to_month(months + 1) <= days) {
        months++;
    }
    int64_t year = divide_down(months, 12);
    if (year - FIRST_TM_YEAR < INT_MIN || year - FIRST_TM_YEAR > INT_MAX) {
        return false;
    }
    int of_day = (int)(seconds - days * SECONDS_A_DAY);
    *parts = (struct tm){
        .tm_year = (int)(year - FIRST_TM_YEAR),
        .tm_mon = (int)(months - year * 12),
        .tm_mday = (int)(days - days_to_month(months)) + 1,
        .tm_hour = of_day / 3600,
        .tm_min = of_day / 60 % 60,
        .tm_sec = of_day % 60,
    };
    return true;
}

int64_t calendar_join(const struct tm *parts)
{
    int64_t months = ((int64_t)parts->tm_year + FIRST_TM_YEAR) * 12 + parts->tm_mon;
    int64_t days = days_to_month(months) + parts->tm_mday - 1;
    return ((days * 24 + parts->tm_hour) * 60 + parts->tm_min) * 60 + parts->tm_sec;
}
