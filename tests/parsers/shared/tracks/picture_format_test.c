#include "parsers/shared/tracks/picture_format.h"

#include <criterion/criterion.h>

static struct track_video avc_with(uint8_t profile, uint8_t fields, size_t size)
{
    const uint8_t record[] = {1,    profile, 0, 30, 0xFF,   0xE1, 0,    8,
                              0x67, profile, 0, 30, fields, 0xC0, 0xFF, 0xFF};
    struct source storage;
    struct track_video video = {0};
    picture_format_of_avc(&video, reader_in_memory(&storage, span_of(record, size)));
    return video;
}

Test(stream_picture_format, comes_from_the_avc_sequence_set_or_the_code)
{
    /* 1 011 011 0: set 0, chroma format 2, two more bits. */
    struct track_video video = avc_with(122, 0xB6, 16);
    cr_expect(video.bits_per_sample == 10 && strcmp(video.chroma_subsampling, "4:2:2") == 0);
    video = avc_with(66, 0xB6, 16);
    cr_expect(video.bits_per_sample == 8 && strcmp(video.chroma_subsampling, "4:2:0") == 0);
    cr_expect_eq(avc_with(122, 0xB6, 13).bits_per_sample, 0);
    cr_expect_eq(avc_with(122, 0x80, 16).bits_per_sample, 0);
    picture_format_of_fourcc(&video, SPAN("v410"));
    cr_expect(video.bits_per_sample == 10 && strcmp(video.chroma_subsampling, "4:4:4") == 0);
}
