/* Numbers as people read them, whatever the locale. The text lives until the end of the full expression. */
#ifndef ASSAY_IO_BASE_NUMBERS_H
#define ASSAY_IO_BASE_NUMBERS_H

#include <stdint.h>

struct number_text {
    char text[32];
};

struct number_text number_grouped(uint64_t number);
struct number_text number_of_bytes(uint64_t bytes);
struct number_text number_of_seconds(double seconds);
struct number_text number_as_time(int64_t nanoseconds);

/* For "%s": 90,112 */
#define GROUPED(number) (number_grouped(number).text)
/* For "%s": 512 B, 1.5 MB, in powers of 1,000 */
#define BYTES(bytes) (number_of_bytes(bytes).text)
/* For "%s": 0.42 s, 3 min 05 s, 2 h 10 min */
#define DURATION(seconds) (number_of_seconds(seconds).text)
/* For "%s", of nanoseconds since 1970: 2005-06-20T14:03:00Z */
#define UTC_TIME(nanoseconds) (number_as_time(nanoseconds).text)
/* The same, of seconds since 1970. */
#define UTC_SECONDS(seconds) UTC_TIME((int64_t)((uint64_t)(seconds)*1000000000U))

#endif
