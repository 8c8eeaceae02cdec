#include "tests/parsers/formats/aiff/builders.h"

struct bytes *aiff_chunk(const char *id, struct span body)
{
    return riff_chunk_of(id, bytes_of(body));
}

struct bytes *aiff_common(uint32_t frames, unsigned bits, const char *compression_type)
{
    struct bytes *body = bytes_new();
    put_u16(body, 2);
    put_u32(body, frames);
    put_u16(body, bits);
    put_span(body, SPAN("\x40\x0E\xBB\x80\0\0\0\0\0\0"));
    if (compression_type[0]) {
        put_string(body, compression_type);
        put_span(body, SPAN("\4Name\0"));
    }
    return riff_chunk_of("COMM", body);
}

struct bytes *aiff_sound(size_t size)
{
    struct bytes *body = bytes_new();
    put_u64(body, 0);
    put_repeated(body, 1, size);
    return riff_chunk_of("SSND", body);
}

struct bytes *aiff_version(void)
{
    return aiff_chunk("FVER", SPAN("\xA2\x80\x51\x40"));
}

struct bytes *aiff_plain(void)
{
    return AIFF_OF(aiff_common(12, 16, ""), aiff_sound(48));
}

struct bytes *aiff_compressed(const char *compression_type, uint32_t frames, size_t sound_size)
{
    return AIFC_OF(aiff_version(), aiff_common(frames, 16, compression_type), aiff_sound(sound_size));
}

struct bytes *aiff_rich(void)
{
    return AIFF_WITH(aiff_chunk("MARK", SPAN("\0\2\0\1\0\0\0\3\2In\0\0\2\0\0\0\x09\3Out")),
                     aiff_chunk("COMT", SPAN("\0\2\0\0\0\5\0\1\0\3One\0\0\0\0\6\0\0\0\3Two\0")),
                     aiff_chunk("INST", SPAN("\x3C\xFB\0\x7F\1\x7F\xFF\xFA\0\1\0\1\0\2\0\0\0\0\0\0")),
                     aiff_chunk("AESD", SPAN("\x85\0\0\0\0\0\0\0\0\0\0\0\0\0\0\0\0\0\0\0\0\0\0\0")),
                     aiff_chunk("APPL", SPAN("stoc")), aiff_chunk("MIDI", SPAN("\x90\x3C\x40")),
                     aiff_chunk("SAXL", SPAN("\0\1\0\2\0\2xy")), aiff_chunk("NAME", SPAN("Title")),
                     aiff_chunk("AUTH", SPAN("Archive")), aiff_chunk("(c) ", SPAN("1991")),
                     aiff_chunk("ANNO", SPAN("Three")));
}
