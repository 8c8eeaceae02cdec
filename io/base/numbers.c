#include "io/base/numbers.h"

#include "io/base/calendar.h"
#include "io/base/span.h"

#include <inttypes.h>
#include <math.h>
#include <stdio.h>
#include <time.h>

struct number_text number_grouped(uint64_t number)
{
    char reversed[sizeof(struct number_text)];
    size_t length = 0;
    do {
        if (length % 4 == 3) {
            reversed[length++] = ',';
        }
        reversed[length++] = (char)('0' + number % 10);
        number /= 10;
    } while (number);
    struct number_text result = {{0}};
    for (size_t index = 0; index < length; index++) {
        result.text[index] = reversed[length - 1 - index];
    }
    return result;
}

struct number_text number_of_bytes(uint64_t bytes)
{
    static const char *const units[] = {"kB", "MB", "GB", "TB", "PB", "EB"};
    struct number_text result;
    if (bytes < 1000) {
        snprintf(result.text, sizeof result.text, "%" PRIu64 " B", bytes);
        return result;
    }
    size_t unit = 0;
    uint64_t tenths = bytes / 100;
    for (; tenths >= 10000 && unit + 1 < COUNT_OF(units); unit++) {
        tenths /= 1000;
    }
    snprintf(result.text, sizeof result.text, "%" PRIu64 ".%" PRIu64 " %s", tenths / 10, tenths % 10,
             units[unit]);
    return result;
}

struct number_text number_of_seconds(double seconds)
{
    struct number_text result;
    unsigned whole = seconds > 0 ? (unsigned)fmin(seconds, 1e9) : 0;
    if (whole >= 3600) {
        snprintf(result.text, sizeof result.text, "%u h %02u min", whole / 3600, whole / 60 % 60);
    } else if (whole >= 60) {
        snprintf(result.text, sizeof result.text, "%u min %02u s", whole / 60, whole % 60);
    } else if (whole >= 10) {
        snprintf(result.text, sizeof result.text, "%u s", whole);
    } else {
        unsigned hundredths = seconds > 0 ? (unsigned)(seconds * 100) % 100 : 0;
        snprintf(result.text, sizeof result.text, "%u.%02u s", whole, hundredths);
    }
    return result;
}

struct number_text number_as_time(int64_t nanoseconds)
{
    int64_t seconds = nanoseconds / NANOSECONDS - (nanoseconds % NANOSECONDS < 0);
    struct tm parts;
    struct number_text result = {{0}};
    if (calendar_split(seconds, &parts)) {
        strftime(result.text, sizeof result.text, "%Y-%m-%dT%H:%M:%SZ", &parts);
    }
    return result;
}
