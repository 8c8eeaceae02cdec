#include "parsers/stream/stream.h"

#include "parsers/stream/coherency.h"
#include "parsers/stream/damage.h"
#include "parsers/stream/rules.h"

#include <inttypes.h>
#include <math.h>
#include <stdio.h>

struct stream {
    struct stream *next;
    struct context *context;
    uint32_t number;
    struct track track;
    struct track_video coded; /* what the stream says of itself */
    struct damage damage;
    uint64_t frames;
    uint64_t bytes;
};

/* Puts "track N" before the findings of a checker that knows nothing of tracks. */
struct track_label {
    struct embedding embedding;
    char text[sizeof "track 4294967295"];
};

static void label_begin(const struct stream *stream, struct track_label *label)
{
    snprintf(label->text, sizeof label->text, "track %" PRIu32, stream->number);
    label->embedding = (struct embedding){.label = label->text};
    embedding_begin(stream->context, &label->embedding);
}

static bool is_linear_audio(const struct track *track)
{
    return track->type == TRACK_AUDIO && track->codec == TRACK_CODEC_LPCM;
}

static void note_unjudged(const struct streams *streams, const struct stream *stream)
{
    const struct track *track = &stream->track;
    if (track->type == TRACK_VIDEO || track->type == TRACK_AUDIO) {
        const char *name = track_codec_name(track);
        finding(streams->context,
                &stream_rules[streams->container_is_judged ? STREAM_CODEC_NOT_READ : STREAM_CODEC_NOT_JUDGED],
                track->offset, "track %" PRIu32 " holds %s %s, whose frames are not checked", stream->number,
                name[0] ? name : "unnamed", track->type == TRACK_VIDEO ? "video" : "audio");
    }
}

struct stream *stream_add(struct streams *streams, const struct track *track, const struct reader *setup)
{
    (void)setup;
    struct context *context = streams->context;
    if (streams->count == STREAM_LIMIT) {
        limit_exceeded(context, track->offset, "the file has more than %s tracks", GROUPED(STREAM_LIMIT));
    }
    struct stream *stream = context_stopped(context) ? NULL : arena_allocate(context, 1, sizeof *stream);
    if (!stream) {
        return NULL;
    }
    *stream = (struct stream){.context = context, .number = ++streams->count, .track = *track};
    *(streams->last ? &streams->last->next : &streams->first) = stream;
    streams->last = stream;

    if (is_linear_audio(track)) {
        struct track_label label;
        label_begin(stream, &label);
        stream->track.audio.offset = track->audio.offset ? track->audio.offset : track->offset;
        lpcm_check(context, &stream->track.audio);
        embedding_end(context);
    } else {
        note_unjudged(streams, stream);
    }
    return stream;
}

struct track *stream_track(struct stream *stream)
{
    return stream ? &stream->track : NULL;
}

bool stream_reads_frames(const struct stream *stream)
{
    return stream && stream->track.type == TRACK_VIDEO &&
           (stream->track.codec == TRACK_CODEC_FFV1 || stream->track.codec == TRACK_CODEC_JPEG2000);
}

static void check_audio_run(const struct stream *stream, const struct reader *run)
{
    uint64_t block = lpcm_frame_size(&stream->track.audio);
    if (block && reader_size(run) % block) {
        struct track_label label;
        label_begin(stream, &label);
        lpcm_check_payload(stream->context, &stream->track.audio, run->start, reader_size(run));
        embedding_end(stream->context);
    }
}

void stream_frame(struct stream *stream, struct reader frame, double seconds)
{
    (void)seconds;
    if (!stream) {
        return;
    }
    if (is_linear_audio(&stream->track)) {
        check_audio_run(stream, &frame);
    }
    stream->frames++;
    stream->bytes += reader_size(&frame);
}

void streams_interrupt(struct streams *streams)
{
    (void)streams;
}

static void finish_track(struct stream *stream)
{
    struct track *track = &stream->track;
    if (track->type == TRACK_VIDEO) {
        track->video.frame_count = track->video.frame_count ? track->video.frame_count : stream->frames;
        coherency_check(stream->context, stream->number, track, &stream->coded);
        damage_report(stream->context, &stream->damage, track->video.frame_rate);
    } else if (is_linear_audio(track) && !track->sample_count && lpcm_frame_size(&track->audio)) {
        track->sample_count = stream->bytes / lpcm_frame_size(&track->audio);
    }
}

static void describe_content(const struct stream *stream)
{
    track_properties(stream->context, &stream->track);
    damage_properties(stream->context, &stream->damage, stream->track.video.frame_rate);
}

static void describe_track(const struct stream *stream)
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

static void describe_first(const struct streams *streams, enum track_type type)
{
    const struct stream *stream = streams->first;
    while (stream && stream->track.type != type) {
        stream = stream->next;
    }
    if (stream) {
        describe_content(stream);
    }
}

void streams_finish(struct streams *streams)
{
    struct context *context = streams->context;
    for (struct stream *stream = streams->first; stream; stream = stream->next) {
        finish_track(stream);
    }
    property_unsigned(context, "container.track_count", streams->count);
    describe_first(streams, TRACK_VIDEO);
    describe_first(streams, TRACK_AUDIO);
    while (streams->first) {
        struct stream *stream = streams->first;
        streams->first = stream->next;
        describe_track(stream);
        arena_free(context, stream->damage.ranges);
        arena_free(context, stream);
    }
    streams->last = NULL;
}
