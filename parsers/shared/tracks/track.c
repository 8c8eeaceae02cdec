#include "parsers/shared/tracks/track.h"

#include "io/base/unicode.h"
#include "parsers/shared/tracks/picture_format.h"

#include <math.h>

#define RATIO_PRECISION 1e6
#define UNSPECIFIED_CODE_POINT 2

static const struct {
    enum track_codec codec;
    const char *name;
    const char *codes; /* in any letter case, without trailing spaces */
} video_codecs[] = {
    {TRACK_CODEC_FFV1, "FFV1", "FFV1"},
    {TRACK_CODEC_JPEG2000, "JPEG 2000", "mjp2 MJ2C"},
    {TRACK_CODEC_OTHER, "AVC", "avc1 avc3 H264 X264"},
    {TRACK_CODEC_OTHER, "HEVC", "hvc1 hev1 dvhe HEVC H265"},
    {TRACK_CODEC_OTHER, "AV1", "av01"},
    {TRACK_CODEC_OTHER, "VP8", "VP80 vp08"},
    {TRACK_CODEC_OTHER, "VP9", "VP90 vp09"},
    {TRACK_CODEC_OTHER, "MPEG-4 Visual", "mp4v FMP4 XVID DIVX DX50"},
    {TRACK_CODEC_OTHER, "MPEG Video",
     "mpg1 mpg2 m1v m1v1 m2v1 hdv1 hdv2 hdv3 hdv4 hdv5 hdv6 hdv7 hdv8 hdv9 hdva xdv1 xdv2 xdv3 xdv4 xdv5 "
     "xdv6 xdv7 xdv8 xdv9 xdva xdvb xdvc xdvd xdve xdvf xd51 xd54 xd55 xd59 xd5a xd5b xd5c xd5d xd5e xd5f "
     "xdhd xdh2"},
    {TRACK_CODEC_OTHER, "DV",
     "dvsd dv25 dv50 dvhd dvsl dvc dvcp dvpp dv5n dv5p dvh1 dvh2 dvh3 dvh5 dvh6 dvhp dvhq CDVC"},
    {TRACK_CODEC_OTHER, "ProRes", "apco apcs apcn apch ap4h ap4x"},
    {TRACK_CODEC_OTHER, "VC-3", "AVdn AVdh"},
    {TRACK_CODEC_OTHER, "JPEG", "MJPG jpeg mjpa mjpb"},
    {TRACK_CODEC_OTHER, "PNG", "png MPNG"},
    {TRACK_CODEC_OTHER, "HuffYUV", "HFYU FFVH"},
    {TRACK_CODEC_OTHER, "uncompressed", "v210 v410 v308 2vuy yuv2 UYVY YUY2 I420 YV12 Y800 r210 raw DIB"},
};

void track_set_video_fourcc(struct track *track, uint32_t code)
{
    struct fourcc_text shown = fourcc_text(code);
    track_copy_text(track->codec_id, sizeof track->codec_id, span_of_string(shown.text));
    struct span word = span_of(shown.text, strcspn(shown.text, " "));
    picture_format_of_fourcc(&track->video, word);
    track->codec = TRACK_CODEC_OTHER;
    track->codec_name = code == 0 ? "uncompressed" : NULL;
    for (size_t index = 0; index < COUNT_OF(video_codecs); index++) {
        if (list_has_word(video_codecs[index].codes, word)) {
            track->codec = video_codecs[index].codec;
            track->codec_name = video_codecs[index].name;
        }
    }
}

void track_copy_text(char *field, size_t capacity, struct span text)
{
    size_t size = min_u64(text.size, capacity - 1);
    for (size_t step = 1; step < UTF8_LONGEST && size && size < text.size && text.data[size] >> 6 == 2;
         step++) {
        size--;
    }
    if (size) {
        memcpy(field, text.data, size);
    }
    field[size] = '\0';
}

const char *track_codec_name(const struct track *track)
{
    static const char *const names[] = {
        [TRACK_CODEC_FFV1] = "FFV1",
        [TRACK_CODEC_JPEG2000] = "JPEG 2000",
        [TRACK_CODEC_LPCM] = "PCM",
    };
    const char *name = names[track->codec] ? names[track->codec] : track->codec_name;
    return name ? name : track->codec_id;
}

const char *track_subsampling_name(uint64_t across, uint64_t down)
{
    static const struct {
        uint8_t across;
        uint8_t down;
        const char *name;
    } names[] = {{1, 1, "4:4:4"}, {1, 2, "4:4:0"}, {2, 1, "4:2:2"},
                 {2, 2, "4:2:0"}, {4, 1, "4:1:1"}, {4, 4, "4:1:0"}};
    for (size_t index = 0; index < COUNT_OF(names); index++) {
        if (names[index].across == across && names[index].down == down) {
            return names[index].name;
        }
    }
    return NULL;
}

static void known_count(struct context *context, const char *name, uint64_t value)
{
    if (value) {
        property_unsigned(context, name, value);
    }
}

static void known_code_point(struct context *context, const char *name, uint64_t value)
{
    known_count(context, name, value == UNSPECIFIED_CODE_POINT ? 0 : value);
}

static void known_real(struct context *context, const char *name, double value)
{
    if (value > 0) {
        property_real(context, name, round(value * RATIO_PRECISION) / RATIO_PRECISION);
    }
}

static void video_properties(struct context *context, const struct track_video *video)
{
    known_count(context, "video.width", video->width);
    known_count(context, "video.height", video->height);
    known_real(context, "video.frame_rate", video->frame_rate);
    property_string(context, "video.frame_rate_mode", video->frame_rate_mode);
    known_count(context, "video.frame_count", video->frame_count);
    known_count(context, "video.bits_per_sample", video->bits_per_sample);
    property_string(context, "video.color_space", video->color_space);
    property_string(context, "video.chroma_subsampling", video->chroma_subsampling);
    property_string(context, "video.color_range", video->color_range);
    known_code_point(context, "video.color_primaries", video->color_primaries);
    known_code_point(context, "video.transfer_characteristics", video->transfer_characteristics);
    known_code_point(context, "video.matrix_coefficients", video->matrix_coefficients);
    if (video->scan_type != SCAN_UNKNOWN) {
        property_string(context, "video.scan_type",
                        video->scan_type == SCAN_PROGRESSIVE ? "progressive" : "interlaced");
    }
    if (video->scan_type == SCAN_TOP_FIRST || video->scan_type == SCAN_BOTTOM_FIRST) {
        property_string(context, "video.field_order",
                        video->scan_type == SCAN_TOP_FIRST ? "top-first" : "bottom-first");
    }
    known_real(context, "video.display_aspect_ratio", video->display_aspect_ratio);
    known_real(context, "video.pixel_aspect_ratio", video->pixel_aspect_ratio);
    if (video->width && video->height) {
        double shape = (double)video->width / (double)video->height;
        known_real(context, "video.display_aspect_ratio", video->pixel_aspect_ratio * shape);
        known_real(context, "video.pixel_aspect_ratio", video->display_aspect_ratio / shape);
    }
}

static void audio_properties(struct context *context, const struct track *track)
{
    const struct lpcm_format *audio = &track->audio;
    if (track->codec == TRACK_CODEC_LPCM) {
        lpcm_describe(context, audio);
    } else {
        known_real(context, "audio.sample_rate", audio->sample_rate);
        known_count(context, "audio.bits_per_sample", audio->bits_per_sample);
        known_count(context, "audio.channels", audio->channels);
        known_real(context, "audio.bit_rate", (double)audio->byte_rate * 8);
    }
    if (track->sample_count) {
        lpcm_describe_length(context, audio->sample_rate, track->sample_count);
    }
    known_real(context, "audio.duration", track->duration);
}

void track_properties(struct context *context, const struct track *track)
{
    if (track->type == TRACK_VIDEO) {
        property_string(context, "video.codec", track_codec_name(track));
        video_properties(context, &track->video);
    } else if (track->type == TRACK_AUDIO) {
        property_string(context, "audio.codec", track_codec_name(track));
        audio_properties(context, track);
    }
}
