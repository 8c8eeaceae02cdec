#include "parsers/shared/tracks/tracks.h"

#include "parsers/shared/ffv1/ffv1.h"
#include "parsers/shared/jpeg2000/codestream.h"
#include "parsers/shared/tracks/coherency.h"
#include "parsers/shared/tracks/damage.h"
#include "parsers/shared/tracks/picture_format.h"
#include "parsers/shared/tracks/rules.h"

#include <inttypes.h>
#include <math.h>

/* A longer gap in the timestamps is more likely a damaged timestamp than a loss. */
#define MOST_LOST_FRAMES 1e7

struct track_check {
    struct track_check *next;
    struct track_set *owner;
    struct context *context;
    uint32_t number;
    struct track track;
    struct track_video coded; /* what the stream says of itself */
    struct ffv1_track *ffv1;
    struct damage damage;
    uint64_t frames;
    uint64_t bytes;
    uint64_t lost_frames;
    uint64_t interruptions; /* the owner's count, at the last frame */
    struct frame_place last;

    uint64_t marks; /* the owner's count, at the last frame */
    struct frame_place first_marked;
    struct track_check *next_marked;
};

static bool is_linear_audio(const struct track *track)
{
    return track->type == TRACK_AUDIO && track->codec == TRACK_CODEC_LPCM;
}

static void note_unjudged(const struct track_set *track_set, const struct track_check *stream)
{
    const struct track *track = &stream->track;
    if (track->type == TRACK_VIDEO || track->type == TRACK_AUDIO) {
        const char *name = track_codec_name(track);
        finding(
            track_set->context,
            &tracks_rules[track_set->container_is_judged ? TRACKS_CODEC_NOT_READ : TRACKS_CODEC_NOT_JUDGED],
            track->offset, "track %" PRIu32 " holds %s (%s) that is not decoded", stream->number,
            track->type == TRACK_VIDEO ? "video" : "audio", name[0] ? name : "an unnamed codec");
    }
}

struct track_check *track_set_add(struct track_set *track_set, const struct track *track,
                                  const struct reader *setup)
{
    struct context *context = track_set->context;
    if (track_set->count == TRACK_LIMIT) {
        limit_exceeded(context, track->offset, "the file has more than %s tracks", GROUPED(TRACK_LIMIT));
    }
    struct track_check *stream = context_stopped(context) ? NULL : arena_allocate(context, 1, sizeof *stream);
    if (!stream) {
        return NULL;
    }
    *stream = (struct track_check){
        .owner = track_set, .context = context, .number = ++track_set->count, .track = *track};
    *(track_set->last ? &track_set->last->next : &track_set->first) = stream;
    track_set->last = stream;

    if (is_linear_audio(track)) {
        struct stream_label label;
        label_track(stream->context, &label, stream->number);
        stream->track.audio.offset = track->audio.offset ? track->audio.offset : track->offset;
        lpcm_check(context, &stream->track.audio);
        embedding_end(context);
    } else if (track->type == TRACK_VIDEO && track->codec == TRACK_CODEC_FFV1) {
        struct stream_label label;
        label_track(context, &label, stream->number);
        stream->ffv1 = ffv1_open(context, track, setup, &stream->damage);
        embedding_end(context);
    } else if (!track_check_reads_frames(stream)) {
        if (setup && setup->source && strcmp(track_codec_name(track), "AVC") == 0) {
            picture_format_of_avc(&stream->track.video, *setup);
        }
        note_unjudged(track_set, stream);
    }
    return stream;
}

struct track *track_check_description(struct track_check *stream)
{
    return stream ? &stream->track : NULL;
}

bool track_check_reads_frames(const struct track_check *stream)
{
    return stream && stream->track.type == TRACK_VIDEO &&
           (stream->track.codec == TRACK_CODEC_FFV1 || stream->track.codec == TRACK_CODEC_JPEG2000);
}

static void check_audio_run(const struct track_check *stream, const struct reader *run)
{
    uint64_t block = lpcm_frame_size(&stream->track.audio);
    if (block && reader_size(run) % block) {
        struct stream_label label;
        label_track(stream->context, &label, stream->number);
        lpcm_check_payload(stream->context, &stream->track.audio, run->start, reader_size(run));
        embedding_end(stream->context);
    }
}

static struct track_video video_of_codestream(const struct jpeg2000_summary *summary,
                                              const struct track_video *declared)
{
    /* A container may hand over each field by itself. */
    bool is_field = summary->fields == 2 ||
                    (declared->scan_type >= SCAN_INTERLACED && declared->height / 2 == summary->height);
    uint64_t height = is_field ? 2 * (uint64_t)summary->height : summary->height;
    return (struct track_video){
        .width = summary->width,
        .height = is_field && (declared->height == height + 1 || declared->height + 1 == height)
                      ? declared->height
                      : height,
        .bits_per_sample = summary->bits_per_sample,
        .scan_type = summary->fields == 2 ? SCAN_INTERLACED : SCAN_UNKNOWN,
        .chroma_subsampling = summary->has_component_transform ? NULL : summary->chroma_subsampling,
    };
}

static void check_jpeg2000_frame(struct track_check *stream, struct reader frame)
{
    struct stream_label label;
    struct jpeg2000_summary summary = {0};
    label_frame(stream->context, &label, &stream->last);
    bool is_sound = jpeg2000_check_frame(stream->context, frame, &summary);
    embedding_end(stream->context);
    if (!is_sound) {
        damage_add(stream->context, &stream->damage, &stream->last);
    } else if (summary.has_header && !stream->coded.width) {
        stream->coded = video_of_codestream(&summary, &stream->track.video);
    }
}

/* The timestamps tell how many frames an interruption cost, so that later frames keep their numbers. */
static void account_for_loss(struct track_check *stream, double seconds)
{
    if (stream->ffv1) {
        ffv1_flush(stream->ffv1);
    }
    double rate = stream->track.video.frame_rate;
    double lost = stream->frames ? round((seconds - stream->last.seconds) * rate) - 1 : 0;
    if (track_check_reads_frames(stream) && lost >= 1 && lost < MOST_LOST_FRAMES) {
        struct frame_place first = stream->last;
        struct frame_place last = stream->last;
        first.number += 1;
        first.seconds += 1 / rate;
        last.number += (uint64_t)lost;
        last.seconds += lost / rate;
        damage_add_run(stream->context, &stream->damage, &first, &last);
        stream->lost_frames += (uint64_t)lost;
    }
    bool is_unbroken = stream->frames && lost == 0;
    if (stream->ffv1 && !is_unbroken) {
        ffv1_interrupt(stream->ffv1);
    }
}

static void check_video_frame(struct track_check *stream, struct reader frame, double seconds)
{
    struct track_set *owner = stream->owner;
    if (stream->interruptions != owner->interruptions) {
        stream->interruptions = owner->interruptions;
        account_for_loss(stream, seconds);
    }
    uint64_t number = stream->frames + stream->lost_frames;
    seconds = isnan(seconds) && stream->track.video.frame_rate > 0
                  ? (double)number / stream->track.video.frame_rate
                  : seconds;
    stream->last = (struct frame_place){stream->number, number, seconds, frame.offset};
    if (stream->marks != owner->marks) {
        stream->marks = owner->marks;
        stream->first_marked = stream->last;
        stream->next_marked = owner->marked;
        owner->marked = stream;
    }
    if (reader_remaining(&frame) == 0) {
        return;
    }
    if (stream->ffv1) {
        ffv1_check_frame(stream->ffv1, frame, &stream->last);
    } else if (stream->track.codec == TRACK_CODEC_JPEG2000) {
        check_jpeg2000_frame(stream, frame);
    }
}

void track_check_frame(struct track_check *stream, struct reader frame, double seconds)
{
    if (!stream || context_stopped(stream->context)) {
        return;
    }
    if (stream->track.type == TRACK_VIDEO) {
        check_video_frame(stream, frame, seconds);
    } else if (is_linear_audio(&stream->track)) {
        check_audio_run(stream, &frame);
    }
    stream->frames++;
    stream->bytes += reader_size(&frame);
}

void track_set_interrupt(struct track_set *track_set)
{
    track_set->interruptions++;
}

void track_set_mark(struct track_set *track_set)
{
    track_set->marks++;
    track_set->marked = NULL;
}

void track_set_damaged_since_mark(struct track_set *track_set)
{
    for (struct track_check *stream = track_set->marked; stream; stream = stream->next_marked) {
        if (stream->ffv1 && ffv1_has_crcs(stream->ffv1)) {
            continue;
        }
        if (stream->ffv1) {
            ffv1_flush(stream->ffv1);
        }
        damage_add_run(track_set->context, &stream->damage, &stream->first_marked, &stream->last);
    }
}

static void finish_track(struct track_check *stream)
{
    struct track *track = &stream->track;
    if (stream->ffv1) {
        ffv1_flush(stream->ffv1);
        stream->coded = ffv1_video(stream->ffv1);
    }
    if (track->type == TRACK_VIDEO) {
        track->video.frame_count = track->video.frame_count ? track->video.frame_count : stream->frames;
        coherency_check(stream->context, stream->number, track, &stream->coded);
        damage_report(stream->context, &stream->damage, track->video.frame_rate);
    } else if (is_linear_audio(track) && !track->sample_count && lpcm_frame_size(&track->audio)) {
        track->sample_count = stream->bytes / lpcm_frame_size(&track->audio);
    }
}

static void describe_content(const struct track_check *stream)
{
    track_properties(stream->context, &stream->track);
    if (stream->ffv1) {
        ffv1_describe(stream->ffv1);
    }
    damage_properties(stream->context, &stream->damage, stream->track.video.frame_rate);
}

static void describe_track(const struct track_check *stream)
{
    static const char *const types[] = {
        [TRACK_OTHER] = "other",       [TRACK_VIDEO] = "video",       [TRACK_AUDIO] = "audio",
        [TRACK_SUBTITLE] = "subtitle", [TRACK_TIMECODE] = "timecode",
    };
    struct context *context = stream->context;
    const struct track *track = &stream->track;
    property_group_begin(context, "track", stream->number);
    property_string(context, "type", types[track->type]);
    property_string(context, "codec_id", track->codec_id);
    property_string(context, "language", track->language);
    property_string(context, "name", track->name);
    describe_content(stream);
    property_group_end(context);
}

static void describe_first(const struct track_set *track_set, enum track_type type)
{
    const struct track_check *stream = track_set->first;
    while (stream && stream->track.type != type) {
        stream = stream->next;
    }
    if (stream) {
        describe_content(stream);
    }
}

void track_set_finish(struct track_set *track_set)
{
    struct context *context = track_set->context;
    for (struct track_check *stream = track_set->first; stream; stream = stream->next) {
        finish_track(stream);
    }
    property_unsigned(context, "container.track_count", track_set->count);
    describe_first(track_set, TRACK_VIDEO);
    describe_first(track_set, TRACK_AUDIO);
    while (track_set->first) {
        struct track_check *stream = track_set->first;
        track_set->first = stream->next;
        describe_track(stream);
        ffv1_free(stream->ffv1);
        arena_free(context, stream->damage.ranges);
        arena_free(context, stream);
    }
    track_set->last = NULL;
    track_set->marked = NULL;
}
