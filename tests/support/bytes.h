/* Builds test inputs. Nothing here needs freeing: it all lives until the test's process ends. */
#ifndef ASSAY_TESTS_SUPPORT_BYTES_H
#define ASSAY_TESTS_SUPPORT_BYTES_H

#include "io/base/buffer.h"

struct bytes {
    struct buffer buffer;
    bool little_endian; /* for put_u16() and its kin */
    struct bytes *next;
};

struct bytes *bytes_new(void);
struct bytes *bytes_little_endian(void); /* empty, and little-endian */
struct bytes *bytes_of(struct span content);
struct bytes *bytes_repeated(uint8_t value, size_t count);
#define LITERAL(text) bytes_of(SPAN(text))

/* The pieces one after another. NULL stands for nothing. */
struct bytes *joined_pieces(const struct bytes *const *pieces, size_t count);
#define JOIN(...) \
    joined_pieces((const struct bytes *[]){__VA_ARGS__}, COUNT_OF(((const struct bytes *[]){__VA_ARGS__})))

/* A file of ../shared, by its path there. Skips the test if that folder is absent. */
struct bytes *bytes_from_shared(const char *path);

static inline struct span bytes_span(const struct bytes *bytes)
{
    return buffer_span(&bytes->buffer);
}

static inline size_t bytes_size(const struct bytes *bytes)
{
    return bytes->buffer.size;
}

void put_span(struct bytes *bytes, struct span content);
void put_bytes(struct bytes *bytes, const struct bytes *content);
void put_string(struct bytes *bytes, const char *text);
void put_repeated(struct bytes *bytes, uint8_t value, size_t count);
void put_random(struct bytes *bytes, size_t count, uint64_t seed);
void put_unsigned(struct bytes *bytes, uint64_t value, size_t width);

#define put_u8(bytes, value) put_unsigned(bytes, value, 1)
#define put_u16(bytes, value) put_unsigned(bytes, value, 2)
#define put_u32(bytes, value) put_unsigned(bytes, value, 4)
#define put_u64(bytes, value) put_unsigned(bytes, value, 8)

/* Overwrites an integer that is already there. */
void patch_unsigned(struct bytes *bytes, size_t offset, uint64_t value, size_t width);

/* The offset of the first `needle`, which must be there. */
size_t offset_of(const struct bytes *bytes, struct span needle);

/* Copies with one change. */
struct bytes *bytes_with_number(const struct bytes *bytes, size_t offset, uint64_t value, size_t width);
struct bytes *bytes_cut(const struct bytes *bytes, size_t size);
struct bytes *bytes_replaced(const struct bytes *bytes, struct span old, struct span replacement);

/* The next number of a seeded sequence (SplitMix64). */
uint64_t random_next(uint64_t *state);

#endif
