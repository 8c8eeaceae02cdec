#include "io/base/calendar.h"
#include "tests/support/bytes.h"

#include <criterion/criterion.h>

static bool agrees_with_libc(int64_t seconds)
{
    struct tm ours;
    struct tm theirs;
    if (!gmtime_r(&(time_t){seconds}, &theirs)) {
        return !calendar_split(seconds, &ours);
    }
    return calendar_split(seconds, &ours) && ours.tm_year == theirs.tm_year && ours.tm_mon == theirs.tm_mon &&
           ours.tm_mday == theirs.tm_mday && ours.tm_hour == theirs.tm_hour && ours.tm_min == theirs.tm_min &&
           ours.tm_sec == theirs.tm_sec && calendar_join(&ours) == seconds;
}

Test(calendar, every_day_of_four_centuries_agrees_with_libc)
{
    for (int64_t day = -73100; day <= 73100; day++) {
        if (!agrees_with_libc(day * 86400) || !agrees_with_libc(day * 86400 - 1)) {
            cr_assert_fail("day %ld", (long)day);
        }
    }
}

Test(calendar, times_of_every_magnitude_agree_with_libc)
{
    cr_expect(agrees_with_libc(INT64_MIN) && agrees_with_libc(INT64_MAX));
    uint64_t seed = 1;
    for (unsigned turn = 0; turn < 20000; turn++) {
        int64_t seconds =
            (int64_t)(random_next(&seed) << 32 ^ random_next(&seed)) / ((int64_t)1 << turn % 63);
        if (!agrees_with_libc(seconds)) {
            cr_assert_fail("%ld", (long)seconds);
        }
    }
}

Test(calendar, fields_out_of_range_carry_over_as_in_libc)
{
    for (int month = -1; month <= 14; month++) {
        for (int day = 0; day <= 31; day += 31) {
            struct tm parts = {.tm_year = 80, .tm_mon = month, .tm_mday = day, .tm_hour = 31, .tm_sec = 62};
            int64_t ours = calendar_join(&parts);
            cr_expect_eq(ours, timegm(&parts));
        }
    }
}
