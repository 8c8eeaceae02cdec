#include "tests/parsers/shared/container/builders.h"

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
