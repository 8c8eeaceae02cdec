/* A growable byte string on the heap, for our own output and bookkeeping; a zeroed struct is an empty one.
 * Nothing that a scanned file declares may size one: running out of memory here ends the work in hand. */
#ifndef ASSAY_IO_BASE_BUFFER_H
#define ASSAY_IO_BASE_BUFFER_H

#include "io/base/span.h"

struct buffer {
    uint8_t *data;
    size_t size;
    size_t capacity;
};

/* These do not return if there is no memory: see io/base/recovery.h. must_allocate() zeroes. */
void *must_have(void *block) __attribute__((returns_nonnull));
void *must_allocate(size_t size) __attribute__((returns_nonnull));
void *must_reallocate(void *block, size_t size) __attribute__((returns_nonnull));

void buffer_grow(struct buffer *buffer, size_t extra);
void buffer_free(struct buffer *buffer);
void buffer_printf(struct buffer *buffer, const char *format, ...) __attribute__((format(printf, 2, 3)));

/* Adds `size` bytes of undefined content, and returns them. */
static inline uint8_t *buffer_extend(struct buffer *buffer, size_t size)
{
    if (!buffer->data || size >= buffer->capacity - buffer->size) {
        buffer_grow(buffer, size);
    }
    buffer->size += size;
    return buffer->data + (buffer->size - size);
}

static inline void buffer_append(struct buffer *buffer, struct span bytes)
{
    if (bytes.size) {
        memcpy(buffer_extend(buffer, bytes.size), bytes.data, bytes.size);
    }
}

static inline void buffer_add_byte(struct buffer *buffer, uint8_t byte)
{
    *buffer_extend(buffer, 1) = byte;
}

static inline void buffer_add_string(struct buffer *buffer, const char *string)
{
    buffer_append(buffer, span_of_string(string));
}

/* The content with a NUL after it, valid until the next change. */
static inline const char *buffer_string(struct buffer *buffer)
{
    *buffer_extend(buffer, 0) = '\0';
    return (const char *)buffer->data;
}

static inline struct span buffer_span(const struct buffer *buffer)
{
    return buffer->data ? span_of(buffer->data, buffer->size) : SPAN("");
}

#endif
