#include "tests/parsers/formats/jpeg/builders.h"

#include <stdio.h>
#include <stdlib.h>

#include <jpeglib.h>

struct bytes *jpeg_join(const struct bytes *const *parts)
{
    struct bytes *joined = bytes_new();
    for (; *parts; parts++) {
        put_bytes(joined, *parts);
    }
    return joined;
}

struct bytes *jpeg_named_segment(uint8_t marker, struct span name, const struct bytes *content)
{
    struct bytes *segment = bytes_new();
    put_u16(segment, 0xFF00 | marker);
    put_u16(segment, 2 + name.size + bytes_size(content));
    put_span(segment, name);
    put_bytes(segment, content);
    return segment;
}

struct bytes *jpeg_segment(uint8_t marker, struct span body)
{
    return jpeg_named_segment(marker, body, bytes_new());
}

struct bytes *jpeg_jfif_header(void)
{
    return SEGMENT(MARKER_APP0, "JFIF\0\1\2\1\1\x2C\0\x96\0\0");
}

struct bytes *jpeg_quantization_table(uint8_t destination, uint8_t value)
{
    struct bytes *values = bytes_new();
    put_repeated(values, value, destination >> 4 ? 128 : 64);
    return jpeg_named_segment(MARKER_DQT, span_of(&destination, 1), values);
}

struct bytes *jpeg_huffman_table(uint8_t destination, struct span symbols)
{
    struct bytes *table = bytes_new();
    put_repeated(table, 1, symbols.size);
    put_repeated(table, 0, 16 - symbols.size);
    put_span(table, symbols);
    return jpeg_named_segment(MARKER_DHT, span_of(&destination, 1), table);
}

struct bytes *jpeg_flat_tables(void)
{
    return JPEG_PARTS(jpeg_quantization_table(0, 1), jpeg_huffman_table(0x00, SPAN("\0")),
                      jpeg_huffman_table(0x10, SPAN("\0\xF0\1")));
}

struct bytes *jpeg_frame_header(uint8_t marker, unsigned precision, unsigned width, unsigned height,
                                struct span components)
{
    struct bytes *body = bytes_new();
    put_u8(body, precision);
    put_u16(body, height);
    put_u16(body, width);
    put_u8(body, components.size / 3);
    put_span(body, components);
    return jpeg_segment(marker, bytes_span(body));
}

struct bytes *jpeg_grey_frame(uint8_t marker)
{
    return jpeg_frame_header(marker, 8, 16, 16, SPAN("\1\x11\0"));
}

struct bytes *jpeg_grey_scan(unsigned start, unsigned end, unsigned approximation, struct span data)
{
    const uint8_t header[] = {1, 1, 0, start, end, approximation};
    return JPEG_PARTS(jpeg_segment(MARKER_SOS, span_of(header, sizeof header)), bytes_of(data));
}

struct bytes *jpeg_flat_scan(void)
{
    return jpeg_grey_scan(0, 63, 0, SPAN("\0"));
}

struct bytes *jpeg_flat_picture(void)
{
    return JPEG_PARTS(jpeg_flat_tables(), jpeg_grey_frame(SOF(0)), jpeg_flat_scan());
}

struct bytes *jpeg_photo(struct photo photo)
{
    struct jpeg_error_mgr errors;
    struct jpeg_compress_struct encoder = {.err = jpeg_std_error(&errors)};
    jpeg_create_compress(&encoder);
    unsigned char *output = NULL;
    unsigned long size = 0;
    jpeg_mem_dest(&encoder, &output, &size);
    encoder.image_width = encoder.image_height = photo.side;
    encoder.input_components = 3;
    encoder.in_color_space = JCS_RGB;
    jpeg_set_defaults(&encoder);
    encoder.arith_code = photo.is_arithmetic;
    encoder.restart_interval = photo.restart_interval;
    if (photo.is_progressive) {
        jpeg_simple_progression(&encoder);
    }
    jpeg_start_compress(&encoder, TRUE);
    while (encoder.next_scanline < photo.side) {
        struct bytes *row = bytes_new();
        put_random(row, 3 * photo.side, encoder.next_scanline);
        jpeg_write_scanlines(&encoder, &row->buffer.data, 1);
    }
    jpeg_finish_compress(&encoder);
    jpeg_destroy_compress(&encoder);
    struct bytes *file = bytes_of(span_of(output, size));
    free(output);
    return file;
}
