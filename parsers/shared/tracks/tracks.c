#include "parsers/shared/tracks/tracks.h"

#include "parsers/shared/dv/frame.h"
#include "parsers/shared/ffv1/ffv1.h"
#include "parsers/shared/framing/framing.h"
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
    struct framing framing;
    struct dv_stream dv; /* in use if it has a context */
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

static void note_unjudged(const struct track_set *track_set, const struct track_check *check)
{
    const struct track *track = &check->track;
    if (track->type == TRACK_VIDEO || track->type == TRACK_AUDIO) {
        const char *name = track_codec_name(track);
        finding(
            track_set->context,
            &tracks_rules[track_set->container_is_judged ? TRACKS_CODEC_NOT_READ : TRACKS_CODEC_NOT_JUDGED],
            track->offset, "track %" PRIu32 " holds %s (%s) that is not decoded", check->number,
            track->type == TRACK_VIDEO ? "video" : "audio", name[0] ? name : "an unnamed codec");
    }
}

static void begin_framing(struct track_check *check, const struct reader *setup)
{
    const struct track *track = &check->track;
    if (!check->context->options->deep || !track->has_whole_frames || !track->codec_name) {
        return;
    }
    if (strcmp(track->codec_name, "DV") == 0) {
        check->dv.context = check->context;
    } else {
        check->framing = framing_of(check->context, track->codec_name, setup);
    }
}

struct track_check *track_set_add(struct track_set *track_set, const struct track *track,
                                  const struct reader *setup)
{
    struct context *context = track_set->context;
    if (track_set->count == TRACK_LIMIT) {
        limit_exceeded(context, track->offset, "the file has more than %s tracks", GROUPED(TRACK_LIMIT));
    }
    struct track_check *check = context_stopped(context) ? NULL : arena_allocate(context, 1, sizeof *check);
    if (!check) {
        return NULL;
    }
    *check = (struct track_check){
        .owner = track_set, .context = context, .number = ++track_set->count, .track = *track};
    *(track_set->last ? &track_set->last->next : &track_set->first) = check;
    track_set->last = check;

    if (is_linear_audio(track)) {
        struct stream_label label;
        label_track(check->context, &label, check->number);
        check->track.audio.offset = track->audio.offset ? track->audio.offset : track->offset;
        lpcm_check(context, &check->track.audio);
        embedding_end(context);
    } else if (track->type == TRACK_VIDEO && track->codec == TRACK_CODEC_FFV1) {
        struct stream_label label;
        label_track(context, &label, check->number);
        check->ffv1 = ffv1_open(context, track, setup, &check->damage);
        embedding_end(context);
    } else if (!track_check_reads_frames(check)) {
        if (setup && setup->source && strcmp(track_codec_name(track), "AVC") == 0) {
            picture_format_of_avc(&check->track.video, *setup);
        }
        note_unjudged(track_set, check);
        begin_framing(check, setup);
    }
    return check;
}

struct track *track_check_description(struct track_check *check)
{
    return check ? &check->track : NULL;
}

bool track_check_reads_frames(const struct track_check *check)
{
    if (check && (check->framing.check || check->dv.context)) {
        return true;
    }
    return check && check->track.type == TRACK_VIDEO &&
           (check->track.codec == TRACK_CODEC_FFV1 || check->track.codec == TRACK_CODEC_JPEG2000);
}

static void check_audio_run(const struct track_check *check, const struct reader *run)
{
    uint64_t block = lpcm_frame_size(&check->track.audio);
    if (block && reader_size(run) % block) {
        struct stream_label label;
        label_track(check->context, &label, check->number);
        lpcm_check_payload(check->context, &check->track.audio, run->start, reader_size(run));
        embedding_end(check->context);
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

static void check_jpeg2000_frame(struct track_check *check, struct reader frame)
{
    struct stream_label label;
    struct jpeg2000_summary summary = {0};
    label_frame(check->context, &label, &check->last);
    bool is_sound = jpeg2000_check_frame(check->context, frame, &summary);
    embedding_end(check->context);
    if (!is_sound) {
        damage_add(check->context, &check->damage, &check->last);
    } else if (summary.has_header && !check->coded.width) {
        check->coded = video_of_codestream(&summary, &check->track.video);
    }
}

static bool is_well_framed(struct track_check *check, struct reader frame, const struct frame_place *place)
{
    struct stream_label label;
    uint64_t errors = error_count(check->context);
    if (check->dv.context) {
        label_track(check->context, &label, check->number);
        check->dv.frames = place->number;
        dv_check_frame(&check->dv, frame);
    } else {
        label_frame(check->context, &label, place);
        framing_check_frame(&check->framing, frame);
    }
    embedding_end(check->context);
    return error_count(check->context) == errors;
}

/* The timestamps tell how many frames an interruption cost, so that later frames keep their numbers. */
static void account_for_loss(struct track_check *check, double seconds)
{
    if (check->ffv1) {
        ffv1_flush(check->ffv1);
    }
    double rate = check->track.video.frame_rate;
    double lost = check->frames ? round((seconds - check->last.seconds) * rate) - 1 : 0;
    if (track_check_reads_frames(check) && lost >= 1 && lost < MOST_LOST_FRAMES) {
        struct frame_place first = check->last;
        struct frame_place last = check->last;
        first.number += 1;
        first.seconds += 1 / rate;
        last.number += (uint64_t)lost;
        last.seconds += lost / rate;
        damage_add_run(check->context, &check->damage, &first, &last);
        check->lost_frames += (uint64_t)lost;
    }
    bool is_unbroken = check->frames && lost == 0;
    if (check->ffv1 && !is_unbroken) {
        ffv1_interrupt(check->ffv1);
    }
}

static void check_video_frame(struct track_check *check, struct reader frame, double seconds)
{
    struct track_set *owner = check->owner;
    if (check->interruptions != owner->interruptions) {
        check->interruptions = owner->interruptions;
        account_for_loss(check, seconds);
    }
    uint64_t number = check->frames + check->lost_frames;
    seconds = isnan(seconds) && check->track.video.frame_rate > 0
                  ? (double)number / check->track.video.frame_rate
                  : seconds;
    check->last = (struct frame_place){check->number, number, seconds, frame.offset};
    if (check->marks != owner->marks) {
        check->marks = owner->marks;
        check->first_marked = check->last;
        check->next_marked = owner->marked;
        owner->marked = check;
    }
    if (reader_remaining(&frame) == 0) {
        return;
    }
    if (check->ffv1) {
        ffv1_check_frame(check->ffv1, frame, &check->last);
    } else if (check->track.codec == TRACK_CODEC_JPEG2000) {
        check_jpeg2000_frame(check, frame);
    } else if (track_check_reads_frames(check) && !is_well_framed(check, frame, &check->last)) {
        damage_add(check->context, &check->damage, &check->last);
    }
}

void track_check_frame(struct track_check *check, struct reader frame, double seconds)
{
    if (!check || context_stopped(check->context)) {
        return;
    }
    if (check->track.type == TRACK_VIDEO) {
        check_video_frame(check, frame, seconds);
    } else if (is_linear_audio(&check->track)) {
        check_audio_run(check, &frame);
    } else if (check->framing.check) {
        is_well_framed(check, frame,
                       &(struct frame_place){check->number, check->frames, seconds, frame.offset});
    }
    check->frames++;
    check->bytes += reader_size(&frame);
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
    for (struct track_check *check = track_set->marked; check; check = check->next_marked) {
        if (check->ffv1 && ffv1_has_crcs(check->ffv1)) {
            continue;
        }
        if (check->ffv1) {
            ffv1_flush(check->ffv1);
        }
        damage_add_run(track_set->context, &check->damage, &check->first_marked, &check->last);
    }
}

static void finish_track(struct track_check *check)
{
    struct track *track = &check->track;
    if (check->ffv1) {
        ffv1_flush(check->ffv1);
        check->coded = ffv1_video(check->ffv1);
    }
    if (track->type == TRACK_VIDEO) {
        track->video.frame_count = track->video.frame_count ? track->video.frame_count : check->frames;
        coherency_check(check->context, check->number, track, &check->coded);
        damage_report(check->context, &check->damage, track->video.frame_rate);
    } else if (is_linear_audio(track) && !track->sample_count && lpcm_frame_size(&track->audio)) {
        track->sample_count = check->bytes / lpcm_frame_size(&track->audio);
    }
}

static void describe_content(const struct track_check *check)
{
    track_properties(check->context, &check->track);
    if (check->ffv1) {
        ffv1_describe(check->ffv1);
    }
    damage_properties(check->context, &check->damage, check->track.video.frame_rate);
}

static void describe_track(const struct track_check *check)
{
    static const char *const types[] = {
        [TRACK_OTHER] = "other",       [TRACK_VIDEO] = "video",       [TRACK_AUDIO] = "audio",
        [TRACK_SUBTITLE] = "subtitle", [TRACK_TIMECODE] = "timecode",
    };
    struct context *context = check->context;
    const struct track *track = &check->track;
    property_group_begin(context, "track", check->number);
    property_string(context, "type", types[track->type]);
    property_string(context, "codec_id", track->codec_id);
    property_string(context, "language", track->language);
    property_string(context, "name", track->name);
    describe_content(check);
    property_group_end(context);
}

static void describe_first(const struct track_set *track_set, enum track_type type)
{
    const struct track_check *check = track_set->first;
    while (check && check->track.type != type) {
        check = check->next;
    }
    if (check) {
        describe_content(check);
    }
}

void track_set_finish(struct track_set *track_set)
{
    struct context *context = track_set->context;
    for (struct track_check *check = track_set->first; check; check = check->next) {
        finish_track(check);
    }
    property_unsigned(context, "container.track_count", track_set->count);
    describe_first(track_set, TRACK_VIDEO);
    describe_first(track_set, TRACK_AUDIO);
    while (track_set->first) {
        struct track_check *check = track_set->first;
        track_set->first = check->next;
        describe_track(check);
        ffv1_free(check->ffv1);
        arena_free(context, check->damage.ranges);
        arena_free(context, check);
    }
    track_set->last = NULL;
    track_set->marked = NULL;
}
