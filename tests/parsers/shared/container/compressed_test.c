/* gzip, bzip2, xz and zstd, which differ in their decoders alone. */
#include "tests/parsers/shared/container/builders.h"
#include "tests/support/outcome.h"

#include <bzlib.h>
#include <lzma.h>
#include <zstd.h>

#define ROOM (64 * KIB)

static struct bytes *gzip_plain(const struct bytes *content)
{
    return gzip_of(content, NULL);
}

static struct bytes *bzip2_of(const struct bytes *content)
{
    char packed[ROOM];
    unsigned size = ROOM;
    cr_assert_eq(
        BZ2_bzBuffToBuffCompress(packed, &size, (char *)content->buffer.data, bytes_size(content), 1, 0, 0),
        BZ_OK);
    return bytes_of(span_of(packed, size));
}

static struct bytes *xz_of(const struct bytes *content)
{
    uint8_t packed[ROOM];
    size_t size = 0;
    cr_assert_eq(lzma_easy_buffer_encode(0, LZMA_CHECK_CRC64, NULL, content->buffer.data, bytes_size(content),
                                         packed, &size, ROOM),
                 LZMA_OK);
    return bytes_of(span_of(packed, size));
}

static struct bytes *zstd_of(const struct bytes *content)
{
    uint8_t packed[ROOM];
    ZSTD_CCtx *encoder = ZSTD_createCCtx();
    ZSTD_CCtx_setParameter(encoder, ZSTD_c_checksumFlag, 1);
    size_t size = ZSTD_compress2(encoder, packed, ROOM, content->buffer.data, bytes_size(content));
    ZSTD_freeCCtx(encoder);
    cr_assert_not(ZSTD_isError(size));
    return bytes_of(span_of(packed, size));
}

static const struct compressor {
    struct bytes *(*pack)(const struct bytes *content);
    const char *name;
    const char *mime;
    const char *puid;
    const char *check;
} compressors[] = {
    {gzip_plain, "a.gz", "application/gzip", "x-fmt/266", "\"CRC-32\""},
    {bzip2_of, "a.bz2", "application/x-bzip2", "x-fmt/268", "\"CRC-32\""},
    {xz_of, "a.xz", "application/x-xz", "fmt/1098", "\"CRC-64\""},
    {zstd_of, "a.zst", "application/zstd", "", "\"XXH64\""},
};

Test(compressed, streams_in_a_row_are_one_file)
{
    for (const struct compressor *each = compressors; each < compressors + COUNT_OF(compressors); each++) {
        struct bytes *file = each->pack(mixed_bytes(600));
        put_bytes(file, each->pack(mixed_bytes(40)));
        const struct context *outcome = check_bytes(file, "a");
        expect_clean(outcome);
        expect_identity(outcome, each->mime, NULL, each->puid);
        expect_property(outcome, "container.check", each->check);
        expect_property(outcome, "container.compressed_streams", "2");
        expect_property(outcome, "container.unpacked_size", "640");
    }
}

Test(compressed, any_cut_and_any_change_of_the_data_is_found_without_deep)
{
    for (const struct compressor *each = compressors; each < compressors + COUNT_OF(compressors); each++) {
        struct bytes *file = each->pack(mixed_bytes(200));
        expect_every_cut_flagged(file, each->name);
        expect_flips_survived(file, each->name, 60);
        file->buffer.data[bytes_size(file) / 2] ^= 1;
        expect_status(check_bytes(file, each->name), STATUS_MALFORMED);
    }
}

Test(compressed, only_zeros_may_follow_the_last_stream)
{
    for (const struct compressor *each = compressors; each < compressors + COUNT_OF(compressors); each++) {
        struct bytes *file = each->pack(mixed_bytes(40));
        put_repeated(file, 0, 512);
        expect_clean(check_bytes(file, each->name));
        put_string(file, "more");
        expect_finding(check_bytes(file, each->name), STATUS_MALFORMED, "container.data-after-end");
    }
}

Test(compressed, a_tar_inside_is_checked_too)
{
    struct bytes *tar = archive_of("a.tar", "", mixed_bytes(10), mixed_bytes(700));
    for (const struct compressor *each = compressors; each < compressors + COUNT_OF(compressors); each++) {
        const struct context *outcome = check_bytes(each->pack(tar), each->name);
        expect_clean(outcome);
        expect_property(outcome, "container.format", "\"tar\"");
        expect_property(outcome, "container.version", "\"ustar\"");
        expect_property(outcome, "container.members", "2");
        expect_finding(check_bytes(each->pack(bytes_cut(tar, 1800)), each->name), STATUS_MALFORMED,
                       "container.cut");
    }
}

Test(compressed, xz_streams_may_have_padding_between_them_in_fours)
{
    for (size_t padding = 3; padding <= 4; padding++) {
        struct bytes *file = xz_of(mixed_bytes(40));
        put_repeated(file, 0, padding);
        put_bytes(file, xz_of(mixed_bytes(40)));
        expect_status(check_bytes(file, "a.xz"), padding == 4 ? STATUS_VALID : STATUS_MALFORMED);
    }
}

Test(compressed, a_gzip_header_names_the_original)
{
    gz_header header = {.time = 1000000000,
                        .extra = (Bytef *)"xy\0\0",
                        .extra_len = 4,
                        .name = (Bytef *)"notes.txt",
                        .comment = (Bytef *)"draft"};
    const struct context *outcome = check_bytes(gzip_of(mixed_bytes(40), &header), "a.gz");
    expect_property(outcome, "gzip.name", "\"notes.txt\"");
    expect_property(outcome, "container.comment", "\"draft\"");
    expect_property(outcome, "gzip.modified", "\"2001-09-09T01:46:40Z\"");
}

/* A frame of nothing, whose window is 2 to the power of `log`. */
static struct bytes *zstd_frame_with_window(unsigned log)
{
    struct bytes *frame = bytes_of(SPAN("\x28\xB5\x2F\xFD\0"));
    put_u8(frame, (log - 10) << 3);
    put_span(frame, SPAN("\1\0\0"));
    return frame;
}

Test(compressed, a_dictionary_has_a_limit)
{
    const struct context *outcome = check_bytes(zstd_frame_with_window(20), "a.zst");
    expect_clean(outcome);
    expect_property(outcome, "container.check", "\"none\"");
    expect_finding(check_bytes(zstd_frame_with_window(29), "a.zst"), STATUS_ERROR, "file.limit");

    /* The block header starts at byte 12. Its LZMA2 filter has one byte for the dictionary's size. */
    struct bytes *xz = xz_of(mixed_bytes(40));
    size_t header_size = (size_t)xz->buffer.data[12] * 4;
    xz->buffer.data[offset_of(xz, SPAN("\x21\x01")) + 2] = 36;
    xz->little_endian = true;
    patch_unsigned(xz, 12 + header_size, crc32(0, xz->buffer.data + 12, header_size), 4);
    expect_finding(check_bytes(xz, "a.xz"), STATUS_ERROR, "file.limit");
}

Test(compressed, a_skippable_frame_is_zstd_only_before_a_zstd_frame)
{
    struct bytes *file = bytes_of(SPAN("\x5E\x2A\x4D\x18\3\0\0\0abc"));
    cr_expect_null(check_bytes(file, "a")->module);
    put_bytes(file, zstd_of(mixed_bytes(40)));
    expect_clean(check_bytes(file, "a"));
}
