#include "io/buffer.h"

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

#define EXIT_FATAL 2
#define FIRST_CAPACITY 128

void *must_have(void *block)
{
    if (!block) {
        fputs("assay: out of memory\n", stderr);
        _exit(EXIT_FATAL);
    }
    return block;
}

void *must_allocate(size_t size)
{
    return must_have(calloc(1, size ? size : 1));
}

void *must_reallocate(void *block, size_t size)
{
    return must_have(realloc(block, size ? size : 1));
}

void buffer_grow(struct buffer *buffer, size_t extra)
{
    /* One spare byte always remains, for the NUL of buffer_string(). */
    buffer->capacity = max_u64(max_u64(buffer->capacity * 2, FIRST_CAPACITY), buffer->size + extra + 1);
    buffer->data = must_reallocate(buffer->data, buffer->capacity);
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
