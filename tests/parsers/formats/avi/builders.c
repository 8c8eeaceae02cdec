#include "tests/parsers/formats/avi/builders.h"

struct bytes *avi_main_header(uint32_t stream_count, bool has_index)
{
    struct bytes *body = riff_zeros(56);
    patch_unsigned(body, 12, has_index ? 0x10 : 0, 4);
    patch_unsigned(body, 24, stream_count, 4);
    return riff_chunk_of("avih", body);
}

struct bytes *avi_stream_header(const char *type, const char *handler, uint32_t length)
{
    struct bytes *body = riff_bytes();
    put_string(body, type);
    put_string(body, handler);
    put_repeated(body, 0, 48);
    patch_unsigned(body, 20, 1, 4);
    patch_unsigned(body, 24, 25, 4);
    patch_unsigned(body, 32, length, 4);
    return riff_chunk_of("strh", body);
}

struct bytes *avi_video_format(const char *codec)
{
    struct bytes *body = riff_bytes();
    put_u32(body, 40);
    put_u32(body, 64);
    put_u32(body, 48);
    put_u16(body, 1);
    put_u16(body, 24);
    put_string(body, codec);
    put_repeated(body, 0, 20);
    return riff_chunk_of("strf", body);
}

struct bytes *avi_header_list(const char *codec, uint32_t frames, const struct bytes *extra)
{
    return RIFF_LIST(
        "hdrl", avi_main_header(2, true),
        RIFF_LIST("strl", avi_stream_header("vids", codec, frames), avi_video_format(codec), extra),
        RIFF_LIST("strl", avi_stream_header("auds", "    ", 0),
                  riff_chunk_of("strf", riff_waveformat_of(1, 2, 48000, 16))));
}

struct bytes *avi_old_index(const struct bytes *movie, uint32_t base)
{
    struct bytes *entries = riff_bytes();
    for (size_t offset = 12; offset < bytes_size(movie);) {
        struct span header = span_from(bytes_span(movie), offset);
        uint32_t size = load_le32(header.data + 4);
        bool is_list = span_starts_with(header, SPAN("LIST"));
        put_span(entries, is_list ? SPAN("rec ") : span_first(header, 4));
        put_u32(entries, is_list ? 0x01 : 0x10);
        put_u32(entries, base + offset - 8);
        put_u32(entries, size);
        offset += is_list ? 12 : 8 + size + size % 2;
    }
    return riff_chunk_of("idx1", entries);
}

struct bytes *avi_movie(void)
{
    return RIFF_LIST(
        "movi", riff_text_chunk("00dc", "the first frame"), riff_text_chunk("01wb", "LLRRLLRR"),
        riff_text_chunk("00dc", ""),
        RIFF_LIST("rec ", riff_text_chunk("00db", "the last frame"), riff_text_chunk("01wb", "llrr")));
}

struct bytes *avi_indexed(const struct bytes *header_list, const struct bytes *movie)
{
    return AVI_OF(header_list, movie, avi_old_index(movie, 0));
}

struct bytes *avi_plain(void)
{
    return avi_indexed(avi_header_list("MJPG", 3, riff_bytes()), avi_movie());
}

static struct bytes *index_header(unsigned words, unsigned type, uint32_t count, uint64_t base)
{
    struct bytes *body = riff_bytes();
    put_u16(body, words);
    put_u8(body, 0);
    put_u8(body, type);
    put_u32(body, count);
    put_string(body, "00dc");
    put_u64(body, base);
    put_u32(body, 0);
    return body;
}

#define FRAME_CHUNK_SIZE 14
#define STANDARD_INDEX_SIZE 40

/* A list that will stand at `offset`. */
static struct bytes *indexed_movie(uint64_t offset)
{
    struct bytes *index = index_header(2, 1, 1, offset);
    put_u32(index, 20);
    put_u32(index, 0x80000005);
    return RIFF_LIST("movi", riff_text_chunk("00dc", "frame"), riff_chunk_of("ix00", index));
}

static struct bytes *super_indexed_headers(uint64_t first_movie, uint64_t second_movie)
{
    struct bytes *index = index_header(4, 0, 2, 0);
    const uint64_t movies[] = {first_movie, second_movie};
    for (size_t segment = 0; segment < COUNT_OF(movies); segment++) {
        put_u64(index, movies[segment] + 12 + FRAME_CHUNK_SIZE);
        put_u32(index, STANDARD_INDEX_SIZE);
        put_u32(index, 1);
    }
    return avi_header_list("MJPG", 2, riff_chunk_of("indx", index));
}

struct bytes *avi_open_dml(void)
{
    uint64_t first = 12 + bytes_size(super_indexed_headers(0, 0));
    uint64_t second = first + bytes_size(indexed_movie(0)) + 12;
    return riff_joined(PARTS(AVI_OF(super_indexed_headers(first, second), indexed_movie(first)),
                             riff_group("RIFF", "AVIX", PARTS(indexed_movie(second)))));
}
