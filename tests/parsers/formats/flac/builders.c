#include "tests/parsers/formats/flac/builders.h"

#include "io/digest/crc16.h"

#include <openssl/evp.h>

#define VERBATIM 2

struct bytes *flac_block(unsigned type, bool is_last, const struct bytes *content)
{
    struct bytes *block = bytes_new();
    put_u32(block, (uint32_t)is_last << 31 | type << 24 | bytes_size(content));
    put_bytes(block, content);
    return block;
}

static void put_samples(struct bytes *bytes, unsigned number)
{
    for (unsigned index = 0; index < FLAC_TEST_BLOCK_SIZE; index++) {
        put_u16(bytes, 0x1001 + number * 0x103 + index);
    }
}

struct bytes *flac_streaminfo(unsigned frames)
{
    struct bytes *samples = bytes_new();
    samples->little_endian = true;
    for (unsigned number = 0; number < frames; number++) {
        put_samples(samples, number);
    }
    uint8_t md5[16];
    EVP_Digest(bytes_span(samples).data, bytes_size(samples), md5, NULL, EVP_md5(), NULL);
    struct bytes *info = bytes_new();
    put_u16(info, FLAC_TEST_BLOCK_SIZE);
    put_u16(info, FLAC_TEST_BLOCK_SIZE);
    put_repeated(info, 0, 6);
    put_u64(info, 8000ULL << 44 | 15ULL << 36 | (uint64_t)frames * FLAC_TEST_BLOCK_SIZE);
    put_span(info, span_of(md5, sizeof md5));
    return info;
}

struct bytes *flac_frame_of(unsigned codes, unsigned number, const struct bytes *after_number,
                            const struct bytes *subframes)
{
    struct bytes *frame = bytes_new();
    put_u32(frame, 0xFFF80000 | codes);
    if (number >= 0x80) {
        put_u8(frame, 0xC0 | number >> 6);
    }
    put_u8(frame, number < 0x80 ? number : 0x80 | (number & 0x3F));
    put_bytes(frame, after_number);
    unsigned crc = 0;
    for (size_t bit = 0; bit < 8 * bytes_size(frame); bit++) {
        unsigned top = (crc >> 7 ^ bytes_span(frame).data[bit / 8] >> (7 - bit % 8)) & 1;
        crc = crc << 1 ^ top * 7;
    }
    put_u8(frame, crc & 0xFF);
    put_bytes(frame, subframes);
    put_u16(frame, crc16_msb_update(0, bytes_span(frame)));
    return frame;
}

struct bytes *flac_test_frame(unsigned number)
{
    struct bytes *subframe = bytes_repeated(VERBATIM, 1);
    put_samples(subframe, number);
    return flac_frame_of(0x6408, number, bytes_repeated(FLAC_TEST_BLOCK_SIZE - 1, 1), subframe);
}

struct bytes *vorbis_comments(const char *const *comments)
{
    struct bytes *block = LITERAL("\5\0\0\0maker\0\0\0\0");
    block->little_endian = true;
    for (size_t index = 0; comments[index]; index++) {
        patch_unsigned(block, 9, index + 1, 4);
        put_u32(block, strlen(comments[index]));
        put_string(block, comments[index]);
    }
    return block;
}

struct bytes *id3v2_tag(unsigned version, unsigned flags, const struct bytes *frames)
{
    struct bytes *tag = LITERAL("ID3");
    put_unsigned(tag, version << 16 | flags, 3);
    for (int shift = 21; shift >= 0; shift -= 7) {
        put_u8(tag, bytes_size(frames) >> shift & 0x7F);
    }
    put_bytes(tag, frames);
    return tag;
}

struct bytes *id3v1_tag(const char *title)
{
    struct bytes *tag = LITERAL("TAG");
    put_string(tag, title);
    put_repeated(tag, 0, 128 - bytes_size(tag));
    return tag;
}

static void put_ape_header(struct bytes *tag, size_t items_size, uint32_t flags)
{
    put_string(tag, "APETAGEX");
    put_u32(tag, 2000);
    put_u32(tag, items_size + 32);
    put_u32(tag, 1);
    put_u32(tag, flags);
    put_u64(tag, 0);
}

struct bytes *ape_tag(const char *key, const char *value, bool has_header)
{
    size_t size = 8 + strlen(key) + 1 + strlen(value);
    struct bytes *tag = bytes_new();
    tag->little_endian = true;
    if (has_header) {
        put_ape_header(tag, size, 0xA0000000);
    }
    put_u64(tag, strlen(value));
    put_span(tag, span_of(key, strlen(key) + 1));
    put_string(tag, value);
    put_ape_header(tag, size, has_header ? 0x80000000 : 0);
    return tag;
}
