#include "io/base/buffer.h"

#include "io/base/huge_pages.h"
#include "io/base/recovery.h"

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>

#define FIRST_CAPACITY 128
#define LARGE_BLOCK (2 * HUGE_PAGE)

void *must_have(void *block)
{
    if (!block) {
        out_of_memory();
    }
    return block;
}

void *must_allocate(size_t size)
{
    if (size >= LARGE_BLOCK) {
        return memset(must_reallocate(NULL, size), 0, size);
    }
    return must_have(calloc(1, size ? size : 1));
}

/* A large table spends more on page faults and TLB misses than on its work, unless it has huge pages. */
void *must_reallocate(void *block, size_t size)
{
    uint8_t *bytes = must_have(realloc(block, size ? size : 1));
    if (size >= LARGE_BLOCK) {
        prefer_huge_pages(bytes, size);
    }
    return bytes;
}

void buffer_grow(struct buffer *buffer, size_t extra)
{
    /* One spare byte always remains, for the NUL of buffer_string(). */
    size_t capacity = max_u64(max_u64(buffer->capacity * 2, FIRST_CAPACITY), buffer->size + extra + 1);
    buffer->data = must_reallocate(buffer->data, capacity);
    buffer->capacity = capacity;
}

void buffer_free(struct buffer *buffer)
{
    free(buffer->data);
    *buffer = (struct buffer){0};
}

void buffer_printf(struct buffer *buffer, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    int length = vsnprintf(NULL, 0, format, arguments);
    va_end(arguments);
    if (length > 0) {
        va_start(arguments, format);
        vsnprintf((char *)buffer_extend(buffer, (size_t)length), (size_t)length + 1, format, arguments);
        va_end(arguments);
    }
}
