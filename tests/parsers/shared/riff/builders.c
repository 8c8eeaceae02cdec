#include "tests/parsers/shared/riff/builders.h"

struct bytes *riff_bytes(void)
{
    struct bytes *bytes = bytes_new();
    bytes->little_endian = true;
    return bytes;
}

struct bytes *riff_zeros(size_t size)
{
    struct bytes *bytes = riff_bytes();
    put_repeated(bytes, 0, size);
    return bytes;
}

struct bytes *riff_joined(const struct bytes *const *parts)
{
    struct bytes *whole = bytes_new();
    whole->little_endian = parts[0]->little_endian;
    for (; *parts; parts++) {
        put_bytes(whole, *parts);
    }
    return whole;
}

struct bytes *riff_chunk_of(const char *id, const struct bytes *body)
{
    struct bytes *chunk = bytes_new();
    chunk->little_endian = body->little_endian;
    put_string(chunk, id);
    put_u32(chunk, bytes_size(body));
    put_bytes(chunk, body);
    put_repeated(chunk, 0, bytes_size(body) % 2);
    return chunk;
}

struct bytes *riff_text_chunk(const char *id, const char *text)
{
    struct bytes *body = riff_bytes();
    put_string(body, text);
    return riff_chunk_of(id, body);
}

struct bytes *riff_group(const char *id, const char *type, const struct bytes *const *parts)
{
    struct bytes *body = bytes_of(span_of_string(type));
    body->little_endian = parts[0]->little_endian;
    put_bytes(body, riff_joined(parts));
    return riff_chunk_of(id, body);
}

struct bytes *riff_patched(const struct bytes *file, const char *id, long offset, uint64_t value,
                           size_t width)
{
    struct bytes *copy = riff_joined(PARTS(file));
    patch_unsigned(copy, (size_t)((long)offset_of(file, span_of_string(id)) + 8 + offset), value, width);
    return copy;
}

struct bytes *riff_waveformat_of(unsigned tag, unsigned channels, unsigned rate, unsigned bits)
{
    uint64_t block = (uint64_t)channels * ((bits + 7) / 8);
    struct bytes *format = riff_bytes();
    put_u16(format, tag);
    put_u16(format, channels);
    put_u32(format, rate);
    put_u32(format, rate * block);
    put_u16(format, block);
    put_u16(format, bits);
    return format;
}
