#include "parsers/formats/mxf/essence.h"

#include "parsers/formats/mxf/descriptor.h"
#include "parsers/formats/mxf/rules.h"

#include <math.h>

#define KEY_TRACK_NUMBER 12
#define KEY_ELEMENT_TYPE 14
#define CLIP_WRAPPED_JPEG2000 0x09

/* SMPTE ST 331: a head of four bytes, then eight channels of four bytes, used or not, for each sample. */
#define AES3_HEAD_SIZE 4
#define AES3_SAMPLE_SIZE 32

#define START_OF_CODESTREAM 0xFF4F
#define START_OF_TILE_PART 0xFF90
#define END_OF_CODESTREAM 0xFFD9
#define TILE_PART_READ 10 /* bytes up to the end of its length */

void mxf_declare_track(struct mxf_essence *essence, const struct mxf_track *track,
                       const struct track *description)
{
    struct context *context = essence->track_set.context;
    for (struct mxf_track *known = essence->tracks; known && known < essence->tracks + essence->count;
         known++) {
        if (known->body_id == track->body_id && known->id == track->id) {
            if (track->duration && (track->is_final || !known->is_final)) {
                known->duration = track->duration;
                known->is_final = track->is_final;
            }
            return;
        }
    }
    if (essence->count == MXF_TRACK_LIMIT) {
        limit_exceeded(context, description->offset, "there are over %s tracks", GROUPED(MXF_TRACK_LIMIT));
        return;
    }
    struct mxf_track *tracks =
        arena_reserve(context, essence->tracks, &essence->capacity, essence->count + 1, sizeof *tracks);
    essence->tracks = tracks ? tracks : essence->tracks;
    struct track_check *check = track_set_add(&essence->track_set, description, NULL);
    if (tracks && check) {
        tracks[essence->count] = *track;
        tracks[essence->count++].check = check;
    }
}

/* A container's only track gets its elements whatever their number, as writers of such files leave it 0. */
static struct mxf_track *track_of(const struct mxf_essence *essence, uint32_t body_id,
                                  const struct mxf_packet *packet)
{
    uint32_t number = load_be32(packet->key.bytes + KEY_TRACK_NUMBER);
    struct mxf_track *last = NULL;
    size_t candidates = 0;
    for (size_t index = 0; index < essence->count; index++) {
        struct mxf_track *track = &essence->tracks[index];
        if (track->body_id == body_id || track->body_id == 0) {
            if (track->number == number) {
                return track;
            }
            last = track;
            candidates++;
        }
    }
    return candidates == 1 && last->number == 0 ? last : NULL;
}

static void take_d10_sound(struct context *context, struct mxf_track *track, const struct mxf_packet *packet)
{
    struct reader head = packet->value;
    head.little_endian = true;
    reader_skip(&head, 1);
    uint64_t samples = reader_u16(&head);
    if (samples == 0 || packet->length < AES3_HEAD_SIZE + samples * AES3_SAMPLE_SIZE) {
        finding(context, &mxf_rules[MXF_BAD_ELEMENT], packet->offset,
                "the D-10 sound of frame %s declares %s samples, and has %s bytes", GROUPED(track->elements),
                GROUPED(samples), GROUPED(packet->length));
    }
    track->samples += samples;
}

/* By the lengths of its segments and tile-parts; 0 if they lead nowhere. */
static uint64_t codestream_size(struct reader clip)
{
    uint64_t start = clip.offset;
    if (reader_u16(&clip) != START_OF_CODESTREAM) {
        return 0;
    }
    for (uint16_t marker; (marker = reader_u16(&clip)) >> 8 == 0xFF;) {
        if (marker == END_OF_CODESTREAM) {
            return clip.offset - start;
        }
        uint64_t rest = reader_u16(&clip) - (uint64_t)sizeof(uint16_t);
        if (marker == START_OF_TILE_PART) {
            reader_skip(&clip, sizeof(uint16_t));
            uint64_t size = reader_u32(&clip);
            if (size == 0) { /* it runs to the end marker, which coded data cannot imitate */
                reader_find(&clip, SPAN("\xFF\xD9"));
            }
            rest = size ? size - TILE_PART_READ : 0;
        }
        reader_skip(&clip, rest);
    }
    return 0;
}

static void take_jpeg2000_clip(struct context *context, struct mxf_track *track, struct reader clip)
{
    while (reader_remaining(&clip) && !context_stopped(context)) {
        uint64_t size = codestream_size(clip);
        if (size == 0) {
            finding(context, &mxf_rules[MXF_BAD_ELEMENT], clip.offset,
                    "frame %s of the clip is not a whole JPEG 2000 codestream", GROUPED(track->frames));
            return;
        }
        track_check_frame(track->check, reader_child(&clip, size), NAN);
        track->frames++;
        reader_skip_run(&clip, 0);
    }
}

void mxf_take_essence(struct mxf_essence *essence, uint32_t body_id, const struct mxf_packet *packet)
{
    struct context *context = essence->track_set.context;
    if (packet->kind == KLV_ENCRYPTED && !essence->is_encrypted) {
        essence->is_encrypted = true;
        finding(context, &mxf_rules[MXF_ENCRYPTED], packet->offset, "the essence is encrypted");
    }
    if (packet->kind == KLV_FILL || packet->kind == KLV_SYSTEM_ITEM) {
        return;
    }
    struct mxf_track *track = track_of(essence, body_id, packet);
    if (!track || packet->kind != KLV_ELEMENT) {
        essence->unclaimed++;
        return;
    }
    const struct track *description = track_check_description(track->check);
    if (description->type == TRACK_AUDIO && track->mapping == MAPPING_D10) {
        take_d10_sound(context, track, packet);
    } else if (description->codec == TRACK_CODEC_JPEG2000 &&
               packet->key.bytes[KEY_ELEMENT_TYPE] == CLIP_WRAPPED_JPEG2000) {
        take_jpeg2000_clip(context, track, packet->value);
    } else {
        uint64_t block = description->codec == TRACK_CODEC_LPCM ? lpcm_frame_size(&description->audio) : 0;
        track->samples += block ? packet->length / block : 0;
        track->frames++;
        track_check_frame(track->check, packet->value, NAN);
    }
    track->elements++;
}

/* The edit units that the track was seen to have; or NAN if its elements do not tell. */
static double units_seen(const struct mxf_essence *essence, const struct mxf_track *track)
{
    const struct track *description = track_check_description(track->check);
    if (track->elements == 0) {
        /* DV carries its sound in the frames. */
        bool is_expected = description->type == TRACK_VIDEO || description->codec == TRACK_CODEC_LPCM;
        return is_expected && track->body_id && !essence->unclaimed && track->mapping != MAPPING_DV ? 0 : NAN;
    }
    if (description->codec == TRACK_CODEC_LPCM && description->audio.sample_rate > 0) {
        /* The last unit may be a partial one. */
        return floor((double)track->samples / description->audio.sample_rate * track->edit_rate) + 1;
    }
    /* A single element may be a clip of any length. */
    return description->type == TRACK_VIDEO && track->frames > 1 ? (double)track->frames : NAN;
}

static void end_track(const struct mxf_essence *essence, size_t index, bool is_whole)
{
    const struct mxf_track *track = &essence->tracks[index];
    struct track *description = track_check_description(track->check);
    description->sample_count = track->samples;
    if (track->edit_rate <= 0) {
        return;
    }
    description->duration = (double)track->duration / track->edit_rate;
    description->video.frame_count = is_whole || track->frames <= 1 ? track->duration : 0;
    double seen = units_seen(essence, track);
    if (is_whole && track->is_final && seen < (double)track->duration) {
        finding(essence->track_set.context, &mxf_rules[MXF_MISSING_ESSENCE], description->offset,
                "track %zu lasts %s edit units, but has essence for no more than %s", index + 1,
                GROUPED(track->duration), GROUPED((uint64_t)seen));
    }
}

void mxf_end_essence(struct mxf_essence *essence, bool is_whole)
{
    struct context *context = essence->track_set.context;
    double longest = 0;
    for (size_t index = 0; index < essence->count; index++) {
        end_track(essence, index, is_whole);
        longest = fmax(longest, track_check_description(essence->tracks[index].check)->duration);
    }
    if (longest > 0) {
        property_real(context, "duration", longest);
    }
    track_set_finish(&essence->track_set);
    arena_free(context, essence->tracks);
}
