#include "tests/parsers/formats/wave/builders.h"

struct bytes *wave_format(unsigned tag, unsigned channels, unsigned rate, unsigned bits)
{
    return riff_chunk_of("fmt ", riff_waveformat_of(tag, channels, rate, bits));
}

struct bytes *wave_stereo_format(void)
{
    return wave_format(1, 2, 48000, 16);
}

struct bytes *wave_plain(void)
{
    return WAVE_OF(wave_stereo_format(), wave_data(48));
}

struct bytes *wave_extensible_format(unsigned coding, unsigned channels, unsigned bits, unsigned valid_bits)
{
    struct bytes *format = riff_waveformat_of(0xFFFE, channels, 48000, bits);
    put_u16(format, 22);
    put_u16(format, valid_bits);
    put_u32(format, 0x3F);
    put_u32(format, coding);
    put_span(format, SPAN("\0\0\x10\0\x80\0\0\xAA\0\x38\x9B\x71"));
    return riff_chunk_of("fmt ", format);
}

struct bytes *wave_adpcm_format(unsigned tag, unsigned samples_per_block)
{
    struct bytes *format = riff_waveformat_of(tag, 1, 8000, 4);
    patch_unsigned(format, 12, 32, 2);
    put_u16(format, 2);
    put_u16(format, samples_per_block);
    return riff_chunk_of("fmt ", format);
}

struct bytes *wave_data(size_t size)
{
    struct bytes *samples = riff_bytes();
    put_repeated(samples, 5, size);
    return riff_chunk_of("data", samples);
}

struct bytes *wave_numbers(const char *id, const uint32_t *numbers, size_t count)
{
    struct bytes *body = riff_bytes();
    for (size_t index = 0; index < count; index++) {
        put_u32(body, numbers[index]);
    }
    return riff_chunk_of(id, body);
}

struct bytes *wave_fact(uint32_t sample_count)
{
    return WAVE_NUMBERS("fact", sample_count);
}

static void put_field(struct bytes *bytes, const char *text, size_t size)
{
    put_string(bytes, text);
    put_repeated(bytes, 0, size - strlen(text));
}

struct bytes *wave_bext(unsigned version)
{
    struct bytes *body = riff_bytes();
    put_field(body, "Interview", 256);
    put_field(body, "Archive", 32);
    put_field(body, "Tape 7", 32);
    put_string(body, "2019-03-2814:05:59");
    put_u64(body, 5000000000);
    put_u16(body, version);
    put_field(body, version >= 1 ? "\x06\x0A\x2B\x34" : "", 64);
    if (version >= 2) {
        put_u16(body, (uint16_t)-2305);
        put_u16(body, 0x7FFF);
    }
    put_repeated(body, 0, 602 - bytes_size(body));
    put_string(body, "A=PCM,F=48000\r\n");
    return riff_chunk_of("bext", body);
}

struct bytes *wave_large_header(const char *id, uint64_t data_size)
{
    struct bytes *sizes = riff_bytes();
    put_u64(sizes, 72 + data_size);
    put_u64(sizes, data_size);
    put_u64(sizes, data_size / 4);
    put_u32(sizes, 0);
    struct bytes *header =
        riff_group(id, "WAVE", PARTS(riff_chunk_of("ds64", sizes), wave_stereo_format(), wave_data(0)));
    return riff_patched(riff_patched(header, id, -4, UINT32_MAX, 4), "data", -4, UINT32_MAX, 4);
}

struct bytes *wave_large(const char *id)
{
    struct bytes *file = wave_large_header(id, 48);
    put_repeated(file, 1, 48);
    return file;
}

static struct bytes *cart(void)
{
    struct bytes *body = riff_bytes();
    put_field(body, "0101", 4);
    put_field(body, "Jingle", 676);
    put_u32(body, 32768);
    put_string(body, "SEG1");
    put_u32(body, 9);
    put_repeated(body, 0, 7 * 8 + 276);
    put_field(body, "urn:cut:1", 1024);
    put_string(body, "tag\r\n");
    return riff_chunk_of("cart", body);
}

static struct bytes *channel_list(void)
{
    struct bytes *body = riff_bytes();
    put_u16(body, 2);
    put_u16(body, 1);
    put_u16(body, 1);
    put_field(body, "ATU_00000001", 38);
    return riff_chunk_of("chna", body);
}

struct bytes *wave_rich(void)
{
    struct bytes *envelope = riff_patched(riff_chunk_of("levl", riff_zeros(120)), "levl", 4, 0x200000001, 8);
    struct bytes *texts =
        RIFF_LIST("adtl", riff_text_chunk("labl", "\1\1\1\1Verse"), riff_text_chunk("note", "\1\1\1\1Loud"),
                  WAVE_NUMBERS("ltxt", 7, 4, 0, 0, 0));
    struct bytes *exif = RIFF_LIST("exif", riff_text_chunk("ever", "0220"), riff_text_chunk("ecor", "Maker"));
    struct bytes *info = RIFF_LIST("INFO", riff_text_chunk("INAM", "Title"),
                                   riff_text_chunk("ICMT", "Remark"), riff_text_chunk("IENG", "Desk 2"));
    return WAVE_OF(wave_bext(2), wave_stereo_format(), wave_fact(12), cart(), envelope, channel_list(),
                   WAVE_NUMBERS("mext", 0x2400001, 0, 0), WAVE_NUMBERS("cue ", 1, 7, 0, 0, 0, 0, 5),
                   WAVE_NUMBERS("plst", 1, 7, 4, 2), texts, exif, info,
                   WAVE_NUMBERS("smpl", 0, 0, 20833, 60, 0, 25, 0x01020304, 1, 0, 7, 0, 2, 9, 0, 0),
                   riff_text_chunk("inst", "\x3C\xFB\x03\x01\x7F\x01\x7F"),
                   riff_text_chunk("link", "<LINK/>"), wave_data(48));
}
