#include "parsers/formats/dv/describe.h"

static void describe_picture(const struct dv_packs *packs, struct track_video *video)
{
    const struct dv_system *system = packs->system;
    if (!video->width) {
        video->width = system->width;
        video->height = system->height;
    }
    if (video->frame_rate == 0) {
        video->frame_rate = system->frame_rate;
    }
    video->bits_per_sample = 8;
    video->color_space = "YCbCr";
    /* SMPTE 314M has 4:1:1 at 50 Hz too, where IEC 61834 has 4:2:0. */
    video->chroma_subsampling =
        system->channels == 1 && packs->is_professional ? "4:1:1" : system->chroma_subsampling;
    if (!packs->has_control) {
        return;
    }
    if (video->display_aspect_ratio == 0) {
        video->display_aspect_ratio = packs->is_wide ? 16.0 / 9 : 4.0 / 3;
    }
    enum scan_type field_order = packs->is_top_first ? SCAN_TOP_FIRST : SCAN_BOTTOM_FIRST;
    video->scan_type = packs->is_interlaced ? field_order : SCAN_PROGRESSIVE;
}

void dv_describe_video(const struct dv_stream *stream, struct track_video *video)
{
    const struct dv_packs *first = &stream->first;
    if (!first->system) {
        return;
    }
    describe_picture(first, video);
    struct context *context = stream->context;
    property_string(context, "dv.system", first->system->name);
    property_string(context, "dv.standard", first->is_professional ? "SMPTE" : "IEC");
    property_string(context, "dv.first_timecode", first->timecode);
    property_string(context, "dv.last_timecode", stream->last.timecode);
    property_string(context, "metadata.created", first->recorded);
    property_unsigned(context, "dv.concealed_frames", stream->concealed_frames);
    property_unsigned(context, "dv.audio_error_frames", stream->audio_error_frames);
}

void dv_add_audio_track(const struct dv_stream *stream, struct track_set *track_set)
{
    const struct dv_audio *audio = &stream->first.audio;
    if (!audio->sample_rate) {
        return;
    }
    struct track track = {
        .type = TRACK_AUDIO,
        .codec = audio->is_12_bit ? TRACK_CODEC_OTHER : TRACK_CODEC_LPCM,
        .codec_name = "Nonlinear PCM",
        .audio = {.sample_rate = audio->sample_rate,
                  .channels = audio->channels,
                  .bits_per_sample = audio->is_12_bit ? 12 : 16},
        .sample_count = stream->sample_count,
    };
    track_set_add(track_set, &track, NULL);
}
