#include "tests/support/bytes.h"

#include "tests/support/rule_log.h"

#include <criterion/criterion.h>
#include <stdio.h>
#include <unistd.h>

/* Keeps everything reachable, so that LeakSanitizer reports the product's leaks alone. */
static struct bytes *all_bytes;

struct bytes *bytes_new(void)
{
    struct bytes *bytes = must_allocate(sizeof *bytes);
    bytes->next = all_bytes;
    all_bytes = bytes;
    return bytes;
}

struct bytes *bytes_of(struct span content)
{
    struct bytes *bytes = bytes_new();
    put_span(bytes, content);
    return bytes;
}

struct bytes *bytes_from_shared(const char *path)
{
    if (access(SHARED_FOLDER, F_OK) != 0) {
        cr_skip_test("../shared is absent");
    }
    rule_log_stop();
    struct bytes *name = bytes_new();
    buffer_printf(&name->buffer, "%s/%s", SHARED_FOLDER, path);
    FILE *file = fopen(buffer_string(&name->buffer), "rb");
    cr_assert_not_null(file, "cannot open %s", path);
    struct bytes *bytes = bytes_new();
    uint8_t block[4096];
    for (size_t size; (size = fread(block, 1, sizeof block, file));) {
        put_span(bytes, span_of(block, size));
    }
    fclose(file);
    return bytes;
}

void put_span(struct bytes *bytes, struct span content)
{
    buffer_append(&bytes->buffer, content);
}

void put_bytes(struct bytes *bytes, const struct bytes *content)
{
    put_span(bytes, bytes_span(content));
}

void put_string(struct bytes *bytes, const char *text)
{
    put_span(bytes, span_of_string(text));
}

void put_repeated(struct bytes *bytes, uint8_t value, size_t count)
{
    memset(buffer_extend(&bytes->buffer, count), value, count);
}

void put_random(struct bytes *bytes, size_t count, uint64_t seed)
{
    uint8_t *added = buffer_extend(&bytes->buffer, count);
    for (size_t index = 0; index < count; index++) {
        added[index] = (uint8_t)random_next(&seed);
    }
}

void put_unsigned(struct bytes *bytes, uint64_t value, size_t width)
{
    put_repeated(bytes, 0, width);
    patch_unsigned(bytes, bytes_size(bytes) - width, value, width);
}

void patch_unsigned(struct bytes *bytes, size_t offset, uint64_t value, size_t width)
{
    if (offset + width > bytes_size(bytes)) {
        cr_assert_fail("a patch at %zu lies outside %zu bytes", offset, bytes_size(bytes));
    }
    for (size_t index = 0; index < width; index++, value >>= 8) {
        bytes->buffer.data[offset + (bytes->little_endian ? index : width - 1 - index)] = (uint8_t)value;
    }
}

size_t offset_of(const struct bytes *bytes, struct span needle)
{
    size_t offset = span_find(bytes_span(bytes), needle);
    if (offset == bytes_size(bytes)) {
        cr_assert_fail("the input does not hold \"%.*s\"", (int)needle.size, (const char *)needle.data);
    }
    return offset;
}

struct bytes *bytes_cut(const struct bytes *bytes, size_t size)
{
    struct bytes *copy = bytes_of(span_first(bytes_span(bytes), size));
    copy->little_endian = bytes->little_endian;
    return copy;
}

struct bytes *bytes_replaced(const struct bytes *bytes, struct span old, struct span replacement)
{
    size_t offset = offset_of(bytes, old);
    struct bytes *copy = bytes_cut(bytes, offset);
    put_span(copy, replacement);
    put_span(copy, span_from(bytes_span(bytes), offset + old.size));
    return copy;
}

uint64_t random_next(uint64_t *state)
{
    uint64_t value = *state += UINT64_C(0x9E3779B97F4A7C15);
    value = (value ^ value >> 30) * UINT64_C(0xBF58476D1CE4E5B9);
    value = (value ^ value >> 27) * UINT64_C(0x94D049BB133111EB);
    return value ^ value >> 31;
}

struct bytes *joined_pieces(const struct bytes *const *pieces, size_t count)
{
    struct bytes *all = bytes_new();
    for (size_t index = 0; index < count; index++) {
        if (pieces[index]) {
            put_bytes(all, pieces[index]);
        }
    }
    return all;
}

struct bytes *bytes_with_number(const struct bytes *bytes, size_t offset, uint64_t value, size_t width)
{
    struct bytes *copy = bytes_of(bytes_span(bytes));
    copy->little_endian = bytes->little_endian;
    patch_unsigned(copy, offset, value, width);
    return copy;
}

struct bytes *bytes_repeated(uint8_t value, size_t count)
{
    struct bytes *bytes = bytes_new();
    put_repeated(bytes, value, count);
    return bytes;
}

struct bytes *bytes_little_endian(void)
{
    struct bytes *bytes = bytes_new();
    bytes->little_endian = true;
    return bytes;
}
