#include "tests/parsers/formats/png/builders.h"

#include "tests/parsers/shared/icc/builders.h"

#include <zlib.h>

struct bytes *png_file(const struct bytes *const *chunks)
{
    struct bytes *file = bytes_of(SPAN("\x89PNG\r\n\x1A\n"));
    for (; *chunks; chunks++) {
        put_bytes(file, *chunks);
    }
    put_bytes(file, CHUNK("IEND", ""));
    return file;
}

struct bytes *png_chunk(const char *type, struct span body)
{
    struct bytes *chunk = bytes_new();
    put_u32(chunk, body.size);
    put_string(chunk, type);
    put_span(chunk, body);
    put_u32(chunk, crc32(0, chunk->buffer.data + 4, 4 + body.size));
    return chunk;
}

struct bytes *png_deflated(struct span data)
{
    struct bytes *stream = bytes_new();
    uLongf size = compressBound(data.size);
    compress2(buffer_extend(&stream->buffer, size), &size, data.data, data.size, Z_BEST_COMPRESSION);
    return bytes_cut(stream, size);
}

struct bytes *png_packed_chunk(const char *type, struct span start, struct span data)
{
    struct bytes *body = bytes_of(start);
    put_bytes(body, png_deflated(data));
    return png_chunk(type, bytes_span(body));
}

struct bytes *png_header(uint32_t width, uint32_t height, unsigned depth, unsigned color_type,
                         unsigned interlace)
{
    struct bytes *body = bytes_new();
    put_u32(body, width);
    put_u32(body, height);
    put_u8(body, depth);
    put_u8(body, color_type);
    put_unsigned(body, interlace, 3);
    return png_chunk("IHDR", bytes_span(body));
}

struct bytes *png_grey_header(void)
{
    return png_header(2, 2, 8, 0, 0);
}

struct bytes *png_indexed_header(void)
{
    return png_header(2, 2, 8, 3, 0);
}

struct bytes *png_rows(struct span rows)
{
    return png_packed_chunk("IDAT", SPAN(""), rows);
}

struct bytes *png_blank_rows(void)
{
    return png_rows(SPAN("\0\0\0\0\0\0"));
}

struct bytes *png_frame_control(uint32_t sequence, uint32_t side, uint32_t left)
{
    struct bytes *body = bytes_new();
    put_u32(body, sequence);
    put_u32(body, side);
    put_u32(body, side);
    put_u32(body, left);
    put_span(body, SPAN("\0\0\0\0\0\x19\0\0\0\0"));
    return png_chunk("fcTL", bytes_span(body));
}

struct bytes *png_frame_data(uint32_t sequence, struct span rows)
{
    struct bytes *number = bytes_new();
    put_u32(number, sequence);
    return png_packed_chunk("fdAT", bytes_span(number), rows);
}

struct bytes *png_with_everything(void)
{
    return PNG(png_indexed_header(), CHUNK("gAMA", "\0\0\xB1\x8F"), CHUNK("sBIT", "\5\6\5"),
               png_packed_chunk("iCCP", SPAN("a name\0\0"), bytes_span(icc_profile("RGB "))),
               CHUNK("PLTE", "rgbRGB"), CHUNK("tRNS", "\0"), CHUNK("bKGD", "\1"), CHUNK("hIST", "\0\4\0\0"),
               CHUNK("pHYs", "\0\0\x2E\x23\0\0\x0B\x13\1"), CHUNK("sPLT", "few\0\x08rgba\0\1"),
               CHUNK("tEXt", "Author\0Ren\xE9"), CHUNK("acTL", "\0\0\0\2\0\0\0\3"),
               png_frame_control(0, 2, 0), png_blank_rows(), png_frame_control(1, 1, 1),
               png_frame_data(2, SPAN("\4\1")), png_packed_chunk("zTXt", SPAN("Comment\0\0"), SPAN("packed")),
               CHUNK("iTXt", "Place\0\0\0fr\0Lieu\0Orl\xC3\xA9\x61ns"), CHUNK("tIME", "\x07\xD0\1\2\3\4\5"),
               CHUNK("prVt", "private"));
}
