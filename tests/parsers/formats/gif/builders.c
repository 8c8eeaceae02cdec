#include "tests/parsers/formats/gif/builders.h"

#include "tests/parsers/shared/icc/builders.h"

static void put_sub_blocks(struct bytes *bytes, struct span data)
{
    for (; data.size; data = span_from(data, UINT8_MAX)) {
        put_u8(bytes, min_u64(data.size, UINT8_MAX));
        put_span(bytes, span_first(data, UINT8_MAX));
    }
}

struct bytes *gif_file(const struct bytes *const *blocks)
{
    struct bytes *file = bytes_of(SPAN("GIF89ad\0d\0\xF0\1\0rgbRGB"));
    for (; *blocks; blocks++) {
        put_bytes(file, *blocks);
    }
    put_string(file, ";");
    return file;
}

struct bytes *gif_extension(uint8_t label, struct span first, struct span data)
{
    struct bytes *extension = bytes_of(SPAN("!"));
    put_u8(extension, label);
    put_sub_blocks(extension, first);
    put_sub_blocks(extension, data);
    put_u8(extension, 0);
    return extension;
}

struct bytes *gif_control(void)
{
    return gif_extension(0xF9, SPAN("\x09\x32\0\1"), SPAN(""));
}

static struct bytes *packed(struct span codes)
{
    struct bytes *data = bytes_new();
    uint32_t bits = 0;
    unsigned count = 0;
    unsigned since_clear = 0;
    for (size_t index = 0; index < codes.size; index++) {
        unsigned width = 3;
        while (width < 12 && 5 + since_clear >= 1U << width) {
            width++;
        }
        bits |= (uint32_t)codes.data[index] << count;
        for (count += width; count >= 8; count -= 8, bits >>= 8) {
            put_u8(data, bits & 0xFF);
        }
        since_clear = codes.data[index] == GIF_CLEAR[0] ? 0 : since_clear + 1;
    }
    put_repeated(data, bits, count > 0);
    return data;
}

struct bytes *gif_image(unsigned width, unsigned height, struct span codes)
{
    struct bytes *image = bytes_of(SPAN(",\0\0\0\0"));
    image->little_endian = true;
    put_u16(image, width);
    put_u16(image, height);
    put_span(image, SPAN("\0\2"));
    put_sub_blocks(image, bytes_span(packed(codes)));
    put_u8(image, 0);
    return image;
}

struct bytes *gif_small_image(void)
{
    return gif_image(2, 2, SPAN(GIF_CLEAR "\0\1\6" GIF_END));
}

static struct bytes *xmp_extension(void)
{
    struct bytes *extension = bytes_of(SPAN("!\xFF\x0BXMP DataXMP<rdf:RDF/>\1"));
    for (int value = UINT8_MAX; value >= 0; value--) {
        put_u8(extension, value);
    }
    put_u8(extension, 0);
    return extension;
}

struct bytes *gif_with_everything(void)
{
    return GIF(gif_extension(0xFF, SPAN("NETSCAPE2.0"), SPAN("\1\3\0")),
               gif_extension(0xFF, SPAN("ICCRGBG1012"), bytes_span(icc_profile("RGB "))), xmp_extension(),
               gif_extension(0xFE, SPAN("a com"), SPAN("ment")), gif_control(), gif_small_image(),
               gif_control(), gif_extension(0x01, SPAN("\0\0\0\0\x10\0\x08\0\x08\x08\0\1"), SPAN("Hi")),
               gif_small_image());
}
