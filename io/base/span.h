/* A borrowed run of bytes, and loads of integers in either byte order. A span owns nothing. */
#ifndef ASSAY_IO_BASE_SPAN_H
#define ASSAY_IO_BASE_SPAN_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <string.h>

#define COUNT_OF(array) (sizeof(array) / sizeof((array)[0]))
#define KIB ((size_t)1 << 10)
#define MIB ((size_t)1 << 20)
#define GIB ((uint64_t)1 << 30)

struct span {
    const uint8_t *data;
    size_t size;
};

/* The bytes of a string literal, inner NULs included, without the final one. */
#define SPAN(literal) ((struct span){(const uint8_t *)("" literal), sizeof(literal) - 1})

static inline uint64_t min_u64(uint64_t left, uint64_t right)
{
    return left < right ? left : right;
}

static inline uint64_t max_u64(uint64_t left, uint64_t right)
{
    return left > right ? left : right;
}

static inline struct span span_of(const void *data, size_t size)
{
    return (struct span){data, size};
}

static inline struct span span_of_string(const char *string)
{
    return span_of(string, strlen(string));
}

/* At most the first `size` bytes. */
static inline struct span span_first(struct span span, size_t size)
{
    return span_of(span.data, min_u64(span.size, size));
}

/* What follows the first `offset` bytes; empty if there are no more. */
static inline struct span span_from(struct span span, size_t offset)
{
    return offset < span.size ? span_of(span.data + offset, span.size - offset) : SPAN("");
}

static inline bool span_equals(struct span left, struct span right)
{
    return left.size == right.size && (left.size == 0 || memcmp(left.data, right.data, left.size) == 0);
}

/* Byte order, as memcmp() gives it. */
static inline int span_compare(struct span left, struct span right)
{
    int order = left.size && right.size ? memcmp(left.data, right.data, min_u64(left.size, right.size)) : 0;
    return order ? order : (left.size > right.size) - (left.size < right.size);
}

static inline bool span_starts_with(struct span span, struct span prefix)
{
    return span.size >= prefix.size && span_equals(span_of(span.data, prefix.size), prefix);
}

/* The index of the first `needle`, or span.size if there is none. */
static inline size_t span_find(struct span span, struct span needle)
{
    const uint8_t *found = span.size ? memmem(span.data, span.size, needle.data, needle.size) : NULL;
    return found ? (size_t)(found - span.data) : span.size;
}

/* Returns what stands before the separator, or all if there is none, and moves `*rest` past both. */
static inline struct span span_take_until(struct span *rest, struct span separator)
{
    struct span taken = span_first(*rest, span_find(*rest, separator));
    *rest = span_from(*rest, taken.size + separator.size);
    return taken;
}

/* All of a path up to its last slash, with that slash; empty if it has none. */
static inline struct span path_directory(struct span path)
{
    while (path.size && path.data[path.size - 1] != '/') {
        path.size--;
    }
    return path;
}

static inline uint16_t load_be16(const uint8_t *bytes)
{
    return (uint16_t)(bytes[0] << 8 | bytes[1]);
}

static inline uint16_t load_le16(const uint8_t *bytes)
{
    return (uint16_t)(bytes[1] << 8 | bytes[0]);
}

static inline uint32_t load_be32(const uint8_t *bytes)
{
    return (uint32_t)bytes[0] << 24 | (uint32_t)bytes[1] << 16 | (uint32_t)bytes[2] << 8 | bytes[3];
}

static inline uint32_t load_le32(const uint8_t *bytes)
{
    return (uint32_t)bytes[3] << 24 | (uint32_t)bytes[2] << 16 | (uint32_t)bytes[1] << 8 | bytes[0];
}

static inline uint64_t load_be64(const uint8_t *bytes)
{
    return (uint64_t)load_be32(bytes) << 32 | load_be32(bytes + 4);
}

static inline uint64_t load_le64(const uint8_t *bytes)
{
    return (uint64_t)load_le32(bytes + 4) << 32 | load_le32(bytes);
}

#endif
