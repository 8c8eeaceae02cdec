/* Builds boxes, for the tests of JPEG 2000 and MP4. */
#ifndef ASSAY_TESTS_PARSERS_SHARED_BOXES_BUILDERS_H
#define ASSAY_TESTS_PARSERS_SHARED_BOXES_BUILDERS_H

#include "tests/support/bytes.h"

#define BOX(type, ...) box_around(type, JOIN(__VA_ARGS__))
#define RAW(literal) bytes_of(SPAN(literal))

/* Big-endian numbers of 1, 2 and 4 bytes. */
#define NUMBERS(width, ...) \
    numbers_of(width, (const uint64_t[]){__VA_ARGS__}, COUNT_OF(((const uint64_t[]){__VA_ARGS__})))
#define U8(...) NUMBERS(1, __VA_ARGS__)
#define U16(...) NUMBERS(2, __VA_ARGS__)
#define U32(...) NUMBERS(4, __VA_ARGS__)

struct bytes *numbers_of(size_t width, const uint64_t *values, size_t count);
struct bytes *box_around(const char *type, const struct bytes *body);
struct bytes *run_of(uint8_t value, size_t count);

/* `piece`, unless that is NULL. An empty piece leaves a usual part out. */
static inline const struct bytes *piece_or(const struct bytes *piece, const struct bytes *usual)
{
    return piece ? piece : usual;
}

#endif
