#include "tests/parsers/shared/boxes/builders.h"

struct bytes *numbers_of(size_t width, const uint64_t *values, size_t count)
{
    struct bytes *all = bytes_new();
    for (size_t index = 0; index < count; index++) {
        put_unsigned(all, values[index], width);
    }
    return all;
}

struct bytes *box_around(const char *type, const struct bytes *body)
{
    struct bytes *box = U32(8 + bytes_size(body));
    put_string(box, type);
    put_bytes(box, body);
    return box;
}

struct bytes *run_of(uint8_t value, size_t count)
{
    struct bytes *run = bytes_new();
    put_repeated(run, value, count);
    return run;
}
