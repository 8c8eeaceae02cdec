#include "tests/parsers/shared/container/builders.h"
#include "tests/support/outcome.h"

#define HEADER_OFFSET 12
#define HEADER_CRC 28
#define SIGNATURE_HEADER_SIZE 32

static struct bytes *seven_zip_of(const char *options)
{
    struct bytes *archive = archive_of("a.7z", options, mixed_bytes(10), mixed_bytes(300));
    archive->little_endian = true;
    return archive;
}

static size_t header_start(const struct bytes *archive)
{
    return SIGNATURE_HEADER_SIZE + load_le64(archive->buffer.data + HEADER_OFFSET);
}

/* Gives a changed header its right CRCs. */
static struct bytes *resealed(struct bytes *archive)
{
    struct span header = span_from(bytes_span(archive), header_start(archive));
    patch_unsigned(archive, HEADER_OFFSET + 8, header.size, 8);
    patch_unsigned(archive, HEADER_CRC, crc32(0, header.data, header.size), 4);
    patch_unsigned(archive, 8, crc32(0, archive->buffer.data + HEADER_OFFSET, 20), 4);
    return archive;
}

/* Five bytes of data, and a header for one member that `coder` gives `size` bytes from. */
static struct bytes *seven_zip_with(struct span coder, struct span size)
{
    struct bytes *archive = bytes_of(SPAN("7z\xBC\xAF\x27\x1C\0\4"));
    archive->little_endian = true;
    put_u32(archive, 0);
    put_u64(archive, 5);
    put_repeated(archive, 0, 12);
    put_span(archive, SPAN("hello\1\4\6\0\1\x09\5\0\7\x0B\1\0\1"));
    put_span(archive, coder);
    put_u8(archive, 0x0C);
    put_span(archive, size);
    put_span(archive, SPAN("\0\x08\0\0\5\1\0\0"));
    return resealed(archive);
}

Test(seven_zip, both_depths_describe_it_alike_and_no_cut_passes)
{
    struct bytes *archive = seven_zip_of("compression=lzma2,compression-level=1");
    const struct context *outcomes[] = {check_bytes(archive, "a"), check_bytes_deep(archive, "a")};
    for (size_t index = 0; index < COUNT_OF(outcomes); index++) {
        expect_clean(outcomes[index]);
        expect_identity(outcomes[index], "application/x-7z-compressed", NULL, "fmt/484");
        expect_property(outcomes[index], "container.members", "2");
        expect_property(outcomes[index], "container.unpacked_size", "310");
        expect_property(outcomes[index], "container.methods", "[\"LZMA2\"]");
        expect_property(outcomes[index], "seven_zip.solid", "true");
    }
    expect_every_cut_flagged(archive, "a.7z");
    expect_flips_survived(archive, "a.7z", 40);
}

Test(seven_zip, the_headers_are_checked_by_default_and_the_data_with_deep)
{
    struct bytes *archive = seven_zip_of("compression=lzma1,compression-level=1");
    const size_t places[] = {20, header_start(archive) - 30, header_start(archive) + 3};
    for (size_t index = 0; index < COUNT_OF(places); index++) {
        archive->buffer.data[places[index]] ^= 1;
        expect_finding(check_bytes(archive, "a.7z"), STATUS_MALFORMED, "container.bad-header");
        archive->buffer.data[places[index]] ^= 1;
    }
    archive = seven_zip_of("compression=copy");
    archive->buffer.data[100] ^= 1;
    expect_clean(check_bytes(archive, "a.7z"));
    expect_finding(check_bytes_deep(archive, "a.7z"), STATUS_MALFORMED, "container.checksum");
}

Test(seven_zip, a_header_with_the_right_crc_and_any_wrong_field_is_survived)
{
    struct bytes *archive = seven_zip_of("compression=copy");
    for (size_t offset = header_start(archive); offset < bytes_size(archive); offset++) {
        struct bytes *changed = bytes_of(bytes_span(archive));
        changed->little_endian = true;
        changed->buffer.data[offset] ^= 0xFF;
        cr_expect_neq(check_bytes(resealed(changed), "a.7z")->status, STATUS_ERROR);
    }
    archive = seven_zip_with(SPAN("\1\0"), SPAN("\5"));
    expect_clean(check_bytes(archive, "a.7z"));
    archive->buffer.data[offset_of(archive, SPAN("\x09\5")) + 1] = 6;
    expect_message(check_bytes(resealed(archive), "a.7z"), "container.bad-header",
                   "would lie past the header");
}

Test(seven_zip, encryption_is_marked_at_both_depths)
{
    struct bytes *archive = seven_zip_with(SPAN("\4\x06\xF1\x07\x01"), SPAN("\5"));
    expect_finding(check_bytes(archive, "a.7z"), STATUS_WELL_FORMED, "container.encrypted");
    expect_property(check_bytes_deep(archive, "a.7z"), "container.encrypted", "true");
}

Test(seven_zip, a_dictionary_has_a_limit_where_it_is_needed)
{
    struct bytes *archive = seven_zip_with(SPAN("\x21\x21\1\x24"), SPAN("\xF0\0\0\0\x40"));
    expect_clean(check_bytes(archive, "a.7z"));
    expect_message(check_bytes_deep(archive, "a.7z"), "file.limit", "dictionary");
}
