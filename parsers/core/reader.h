/* The bounded reader: a range of a source and a position in it. A child cannot outgrow its parent.
 *
 * Failure is sticky. A read past the end sets `failed` and gives zeros, as do all reads after it, so read
 * several fields and check once. A reader is a plain value: copy it to look ahead or to come back.
 * A lent span dies at the next read through ANY reader of the same source.
 *
 * Reading forwards is free, as it shares the pass that feeds the digests. A jump back, or far ahead, in a
 * large file costs a read of its own. */
#ifndef ASSAY_PARSERS_CORE_READER_H
#define ASSAY_PARSERS_CORE_READER_H

#include "io/read/source.h"

struct reader {
    struct source *source;
    uint64_t start; /* these three count from the start of the source */
    uint64_t end;
    uint64_t offset;
    bool little_endian; /* for reader_u16() and its kin; children inherit it */
    bool failed;
};

static inline struct reader reader_of(struct source *source)
{
    return (struct reader){.source = source, .end = source->size};
}

/* A reader of bytes in memory. `storage` and the bytes must outlive it. */
static inline struct reader reader_in_memory(struct source *storage, struct span bytes)
{
    *storage = source_in_memory(bytes);
    return reader_of(storage);
}

static inline uint64_t reader_size(const struct reader *reader)
{
    return reader->end - reader->start;
}

/* Counted from the start of the range. Findings take `reader->offset` instead. */
static inline uint64_t reader_position(const struct reader *reader)
{
    return reader->offset - reader->start;
}

/* Zero once the reader has failed, so that a loop on it always ends. */
static inline uint64_t reader_remaining(const struct reader *reader)
{
    return reader->failed ? 0 : reader->end - reader->offset;
}

/* Whether [position, position + size) lies in the range. Safe against overflow. */
static inline bool reader_holds(const struct reader *reader, uint64_t position, uint64_t size)
{
    return position <= reader_size(reader) && size <= reader_size(reader) - position;
}

static inline bool reader_skip(struct reader *reader, uint64_t size)
{
    if (size > reader_remaining(reader)) {
        reader->failed = true;
    } else {
        reader->offset += size;
    }
    return !reader->failed;
}

static inline bool reader_seek(struct reader *reader, uint64_t position)
{
    if (position > reader_size(reader)) {
        reader->failed = true;
    } else if (!reader->failed) {
        reader->offset = reader->start + position;
    }
    return !reader->failed;
}

/* A reader of [position, position + size), whatever the parent's state; empty and failed if out of range. */
static inline struct reader reader_slice(const struct reader *parent, uint64_t position, uint64_t size)
{
    struct reader child = *parent;
    child.failed = !reader_holds(parent, position, size);
    child.start = child.failed ? parent->end : parent->start + position;
    child.offset = child.start;
    child.end = child.failed ? child.start : child.start + size;
    return child;
}

/* A reader of the next `size` bytes, which the parent passes over. Both fail if fewer remain. */
static inline struct reader reader_child(struct reader *parent, uint64_t size)
{
    uint64_t position = reader_position(parent);
    return reader_slice(parent, position, reader_skip(parent, size) ? size : UINT64_MAX);
}

/* Lends all the bytes that are at hand, and at least `least` of them unless fewer remain. Consumes none.
 * `least` is from 1 to SOURCE_FETCH_LIMIT. */
static inline struct span reader_peek_some(struct reader *reader, size_t least)
{
    uint64_t remaining = reader_remaining(reader);
    if (remaining == 0) {
        return SPAN("");
    }
    size_t wanted = min_u64(min_u64(least, remaining), SOURCE_FETCH_LIMIT);
    struct span bytes = source_fetch(reader->source, reader->offset, wanted);
    reader->failed = bytes.size == 0;
    return span_first(bytes, remaining);
}

/* Lends the next `size` bytes, or all that remain if those are fewer. Consumes none. */
static inline struct span reader_peek(struct reader *reader, size_t size)
{
    return size ? span_first(reader_peek_some(reader, size), size) : SPAN("");
}

/* Lends and consumes the bytes that are at hand; empty at the end. The way to stream a payload. */
static inline struct span reader_next(struct reader *reader)
{
    struct span bytes = reader_peek_some(reader, 1);
    reader->offset += bytes.size;
    return bytes;
}

/* Lends and consumes exactly `size` bytes, at most SOURCE_FETCH_LIMIT; or fails and lends none. */
static inline struct span reader_take(struct reader *reader, size_t size)
{
    struct span bytes = size <= SOURCE_FETCH_LIMIT ? reader_peek(reader, size) : SPAN("");
    if (bytes.size < size) {
        reader->failed = true;
        return SPAN("");
    }
    reader->offset += size;
    return bytes;
}

/* Consumes `expected` if it comes next. Not finding it is no failure. */
static inline bool reader_accept(struct reader *reader, struct span expected)
{
    return span_equals(reader_peek(reader, expected.size), expected) && reader_skip(reader, expected.size);
}

/* Copies and consumes exactly `size` bytes, of any number; or fails and zeroes the destination. */
bool reader_copy(struct reader *reader, void *destination, size_t size);

/* Moves to the next `needle`, or to the end if there is none. */
bool reader_find(struct reader *reader, struct span needle);

/* Consumes a run of `byte`, and returns its length. */
uint64_t reader_skip_run(struct reader *reader, uint8_t byte);

/* An unsigned integer of 0 to 8 bytes, in the reader's byte order. */
static inline uint64_t reader_unsigned(struct reader *reader, size_t width)
{
    struct span bytes = reader_take(reader, width);
    uint64_t value = 0;
    for (size_t index = 0; index < bytes.size; index++) {
        value = value << 8 | bytes.data[reader->little_endian ? bytes.size - 1 - index : index];
    }
    return value;
}

static inline uint8_t reader_u8(struct reader *reader)
{
    struct span bytes = reader_take(reader, 1);
    return bytes.size ? bytes.data[0] : 0;
}

static inline uint16_t reader_u16(struct reader *reader)
{
    struct span bytes = reader_take(reader, 2);
    if (bytes.size < 2) {
        return 0;
    }
    return reader->little_endian ? load_le16(bytes.data) : load_be16(bytes.data);
}

static inline uint32_t reader_u32(struct reader *reader)
{
    struct span bytes = reader_take(reader, 4);
    if (bytes.size < 4) {
        return 0;
    }
    return reader->little_endian ? load_le32(bytes.data) : load_be32(bytes.data);
}

static inline uint64_t reader_u64(struct reader *reader)
{
    struct span bytes = reader_take(reader, 8);
    if (bytes.size < 8) {
        return 0;
    }
    return reader->little_endian ? load_le64(bytes.data) : load_be64(bytes.data);
}

/* A four-character code, first character highest, whatever the byte order. */
#define FOURCC(a, b, c, d) ((uint32_t)(a) << 24 | (uint32_t)(b) << 16 | (uint32_t)(c) << 8 | (uint32_t)(d))

static inline uint32_t reader_fourcc(struct reader *reader)
{
    struct span bytes = reader_take(reader, 4);
    return bytes.size < 4 ? 0 : load_be32(bytes.data);
}

struct fourcc_text {
    char text[sizeof "\\x00\\x00\\x00\\x00"];
};

struct fourcc_text fourcc_text(uint32_t code);

/* For "%s": the code's characters, with \xNN for those that do not print. */
#define FOURCC_TEXT(code) (fourcc_text(code).text)

#endif
