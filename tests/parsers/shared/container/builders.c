#include "tests/parsers/shared/container/builders.h"

#include <archive.h>
#include <archive_entry.h>
#include <criterion/criterion.h>

#define GZIP_FRAMING 16

static struct bytes *deflated_with(const struct bytes *content, int window_bits, gz_header *header)
{
    struct bytes *packed = bytes_new();
    size_t room = 2 * bytes_size(content) + KIB;
    z_stream stream = {.next_in = content->buffer.data,
                       .avail_in = (uInt)bytes_size(content),
                       .next_out = buffer_extend(&packed->buffer, room),
                       .avail_out = (uInt)room};
    cr_assert_eq(deflateInit2(&stream, 6, Z_DEFLATED, window_bits, 8, Z_DEFAULT_STRATEGY), Z_OK);
    if (header) {
        deflateSetHeader(&stream, header);
    }
    cr_assert_eq(deflate(&stream, Z_FINISH), Z_STREAM_END);
    packed->buffer.size = stream.total_out;
    deflateEnd(&stream);
    return packed;
}

struct bytes *deflated_raw(const struct bytes *content)
{
    return deflated_with(content, -MAX_WBITS, NULL);
}

struct bytes *gzip_of(const struct bytes *content, gz_header *header)
{
    return deflated_with(content, GZIP_FRAMING + MAX_WBITS, header);
}

static la_ssize_t add_packed(struct archive *archive, void *packed, const void *data, size_t size)
{
    (void)archive;
    put_span(packed, span_of(data, size));
    return (la_ssize_t)size;
}

static int set_format(struct archive *archive, const char *name)
{
    if (strcmp(name, ".warc") == 0) {
        return archive_write_set_format_warc(archive);
    }
    if (strcmp(name, ".zst") == 0) {
        archive_write_add_filter_zstd(archive);
        return archive_write_set_format_ustar(archive);
    }
    return archive_write_set_format_filter_by_ext(archive, name);
}

struct bytes *archive_of(const char *name, const char *options, const struct bytes *first,
                         const struct bytes *second)
{
    struct bytes *packed = bytes_new();
    struct archive *archive = archive_write_new();
    cr_assert_eq(set_format(archive, name), ARCHIVE_OK);
    cr_assert_eq(archive_write_set_options(archive, options), ARCHIVE_OK);
    archive_write_set_bytes_in_last_block(archive, 1);
    archive_write_open(archive, packed, NULL, add_packed, NULL);
    for (size_t index = 0; index < 2; index++) {
        const struct bytes *content = index ? second : first;
        struct archive_entry *entry = archive_entry_new();
        archive_entry_set_pathname(entry, index ? "b.xml" : "a.xml");
        archive_entry_set_mode(entry, AE_IFREG | 0644);
        archive_entry_set_size(entry, (la_int64_t)bytes_size(content));
        archive_write_header(archive, entry);
        archive_write_data(archive, content->buffer.data, bytes_size(content));
        archive_entry_free(entry);
    }
    archive_write_free(archive);
    return packed;
}

struct bytes *mixed_bytes(size_t size)
{
    struct bytes *content = bytes_new();
    put_random(content, size / 2, size);
    put_repeated(content, 'a', size - size / 2);
    return content;
}
