#include "parsers/shared/tracks/picture_format.h"

#define AVC_RECORD_VERSION 1
#define AVC_BEFORE_SET_COUNT 4
#define AVC_SEQUENCE_SET 7
#define AVC_FULL_CHROMA 3
#define AVC_DEEPEST 14

/* Enough for the fields that are wanted, and too few for an emulation prevention byte to come before them. */
#define AVC_FIELD_BYTES 4

void picture_format_of_fourcc(struct track_video *video, struct span code)
{
    static const struct {
        const char *codes;
        unsigned bits;
        const char *color_space;
        const char *subsampling;
    } formats[] = {
        {"v210", 10, "YCbCr", "4:2:2"},
        {"v410", 10, "YCbCr", "4:4:4"},
        {"2vuy yuv2 UYVY YUY2", 8, "YCbCr", "4:2:2"},
        {"v308", 8, "YCbCr", "4:4:4"},
        {"I420 YV12", 8, "YCbCr", "4:2:0"},
        {"Y800", 8, "Y", NULL},
        {"r210", 10, "RGB", NULL},
    };
    for (size_t index = 0; index < COUNT_OF(formats); index++) {
        if (list_has_word(formats[index].codes, code)) {
            video->bits_per_sample = formats[index].bits;
            video->color_space = formats[index].color_space;
            video->chroma_subsampling = formats[index].subsampling;
        }
    }
}

/* H.264, 9.1, from the top of `*bits`. Gives UINT32_MAX once they have run out. */
static uint32_t take_exp_golomb(uint32_t *bits)
{
    unsigned length = *bits ? 2 * (unsigned)__builtin_clz(*bits) + 1 : 32;
    if (length >= 32) {
        return UINT32_MAX;
    }
    uint32_t value = (*bits >> (32 - length)) - 1;
    *bits <<= length;
    return value;
}

/* H.264, 7.3.2.1.1: only the profiles from High on state a format, and the rest have 8-bit 4:2:0. */
void picture_format_of_avc(struct track_video *video, struct reader record)
{
    static const uint8_t plain_profiles[] = {66, 77, 88};
    static const char *const subsamplings[] = {NULL, "4:2:0", "4:2:2", "4:4:4"};
    record.little_endian = false;
    bool has_set = reader_u8(&record) == AVC_RECORD_VERSION && reader_skip(&record, AVC_BEFORE_SET_COUNT) &&
                   (reader_u8(&record) & 0x1F);
    struct reader set = reader_child(&record, reader_u16(&record));
    has_set &= (reader_u8(&set) & 0x1F) == AVC_SEQUENCE_SET;
    uint8_t profile = reader_u8(&set);
    reader_skip(&set, 2); /* constraints and level */
    uint32_t bits = (uint32_t)reader_unsigned(&set, AVC_FIELD_BYTES);
    uint32_t chroma = 1;
    uint64_t depth = 8;
    if (!memchr(plain_profiles, profile, sizeof plain_profiles)) {
        take_exp_golomb(&bits); /* the set's id */
        chroma = take_exp_golomb(&bits);
        bits <<= chroma == AVC_FULL_CHROMA; /* separate_colour_plane_flag */
        depth += take_exp_golomb(&bits);
    }
    if (!has_set || set.failed || chroma > AVC_FULL_CHROMA || depth > AVC_DEEPEST) {
        return;
    }
    video->bits_per_sample = depth;
    video->chroma_subsampling = subsamplings[chroma];
    /* 4:4:4 may be RGB, which only a later part of the set says. */
    if (chroma < AVC_FULL_CHROMA) {
        video->color_space = chroma == 0 ? "Y" : "YCbCr";
    }
}
