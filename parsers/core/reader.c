#include "parsers/core/reader.h"

#include <stdio.h>

bool reader_copy(struct reader *reader, void *destination, size_t size)
{
    struct reader part = reader_child(reader, size);
    uint8_t *next = destination;
    for (struct span bytes; (bytes = reader_next(&part)).size; next += bytes.size) {
        memcpy(next, bytes.data, bytes.size);
    }
    if (part.failed) {
        reader->failed = true;
        if (size) {
            memset(destination, 0, size);
        }
    }
    return !reader->failed;
}

bool reader_find(struct reader *reader, struct span needle)
{
    for (;;) {
        struct span bytes = reader_peek_some(reader, needle.size);
        if (bytes.size < needle.size) {
            reader_skip(reader, bytes.size);
            return false;
        }
        size_t index = span_find(bytes, needle);
        if (index < bytes.size) {
            return reader_skip(reader, index);
        }
        /* The needle may straddle the window's edge. */
        reader_skip(reader, bytes.size - needle.size + 1);
    }
}

uint64_t reader_skip_run(struct reader *reader, uint8_t byte)
{
    uint64_t first = reader->offset;
    for (struct span bytes; (bytes = reader_peek_some(reader, 1)).size;) {
        size_t run = 0;
        while (run < bytes.size && bytes.data[run] == byte) {
            run++;
        }
        reader_skip(reader, run);
        if (run < bytes.size) {
            break;
        }
    }
    return reader->offset - first;
}

struct fourcc_text fourcc_text(uint32_t code)
{
    struct fourcc_text result = {{0}};
    size_t length = 0;
    for (int shift = 24; shift >= 0; shift -= 8) {
        unsigned byte = code >> shift & 0xFF;
        if (byte >= ' ' && byte <= '~') {
            result.text[length++] = (char)byte;
        } else {
            length += (size_t)snprintf(result.text + length, sizeof result.text - length, "\\x%02X", byte);
        }
    }
    return result;
}
