#include "parsers/shared/ffv1/ffv1.h"

#include "parsers/shared/ffv1/batch.h"
#include "parsers/shared/ffv1/decoder.h"
#include "parsers/shared/ffv1/rules.h"

#include <inttypes.h>

/* More than the parameters of a keyframe can take. */
#define FRAME_HEADER_SIZE (16 * KIB)

/* More than the worst noise takes in four planes of 16 bits, and than the headers of all slices. */
#define MOST_BYTES_OF_A_PIXEL 64
#define MOST_HEADER_BYTES MIB

/* What a frame that is no keyframe finds before it. */
enum ffv1_history {
    HISTORY_NONE,
    HISTORY_SOUND,
    HISTORY_DAMAGED,
};

struct ffv1_track {
    struct context *context;
    struct damage *damage;
    struct ffv1_size size;
    bool has_record;
    bool has_parameters;
    bool is_refused; /* by the decoder; said once */
    enum ffv1_history history;
    uint64_t since_key; /* frames, the keyframe included */
    uint64_t longest_group;
    struct track_video coded;
    struct ffv1_batch *batch; /* under --deep */
    struct ffv1_frame frame;
    uint8_t *copy; /* of a frame that is not at hand in one piece */
    size_t copy_capacity;
    struct ffv1_transitions default_transitions;
    struct ffv1_parameters parameters;
    struct ffv1_parameters *latest; /* those of the keyframe at hand, in versions 0 and 1 */
};

struct ffv1_track *ffv1_open(struct context *context, const struct track *track, const struct reader *record,
                             struct damage *damage)
{
    struct ffv1_track *opened = arena_allocate(context, 1, sizeof *opened);
    if (!opened) {
        return NULL;
    }
    opened->context = context;
    opened->damage = damage;
    opened->size = (struct ffv1_size){track->video.width, track->video.height};
    opened->has_record = record && reader_remaining(record) > 0;
    if (opened->has_record) {
        opened->has_parameters = ffv1_read_record(context, *record, opened->size, &opened->parameters);
    } else {
        opened->latest = arena_allocate(context, 1, sizeof *opened->latest);
        ffv1_transitions_from(&opened->default_transitions, ffv1_default_one_states);
    }
    if (!opened->has_parameters) {
        opened->parameters.columns = 1;
        opened->parameters.rows = 1;
    }
    if (!opened->has_record || (opened->has_parameters && !opened->parameters.has_crcs)) {
        finding(context, &ffv1_rules[FFV1_NO_SLICE_CRCS], track->offset, "the FFV1 frames carry no CRCs");
    }
    size_t cells = ffv1_raster_size(&opened->parameters);
    opened->frame.slices = arena_allocate(context, cells, sizeof *opened->frame.slices);
    opened->frame.cells = arena_allocate(context, cells, sizeof *opened->frame.cells);
    if (context->options->deep) {
        opened->batch = ffv1_batch_create(context, &opened->parameters, opened->size, damage);
    }
    return context_stopped(context) ? NULL : opened;
}

static uint64_t largest_frame(const struct ffv1_track *track)
{
    uint64_t pixels =
        min_u64(track->size.width, FFV1_SIDE_LIMIT) * min_u64(track->size.height, FFV1_SIDE_LIMIT);
    return pixels ? pixels * MOST_BYTES_OF_A_PIXEL + MOST_HEADER_BYTES : UINT64_MAX;
}

/* Puts the first `size` bytes of the frame at hand. Slices are found from the frame's end, so a frame that
 * spans windows is copied, rather than read twice. */
static bool load(struct ffv1_track *track, struct reader *frame, uint64_t size)
{
    if (size > FFV1_FRAME_LIMIT) {
        limit_exceeded(track->context, frame->offset, "an FFV1 frame is larger than %s bytes",
                       GROUPED(FFV1_FRAME_LIMIT));
        return false;
    }
    track->frame.offset = frame->offset;
    track->frame.bytes = span_first(reader_peek_some(frame, 1), size);
    if (track->frame.bytes.size == size) {
        return true;
    }
    if (size > track->copy_capacity) {
        arena_free(track->context, track->copy);
        track->copy = arena_resize(track->context, NULL, size + size / 8, 1);
        track->copy_capacity = track->copy ? size + size / 8 : 0;
    }
    track->frame.bytes = span_of(track->copy, size);
    return track->copy && reader_copy(frame, track->copy, size);
}

static bool read_sliced_frame(struct ffv1_track *track, struct reader *frame)
{
    uint64_t size = reader_remaining(frame);
    if (size > largest_frame(track)) {
        finding(track->context, &ffv1_rules[FFV1_SLICE_CHAIN], frame->offset,
                "the frame has %s bytes, more than any slices of this picture can fill", GROUPED(size));
        return false;
    }
    return load(track, frame, size) &&
           ffv1_read_slices(track->context, &track->parameters, track->size, &track->frame);
}

/* Versions 0 and 1: one slice, with the parameters before it in a keyframe. */
static bool read_plain_frame(struct ffv1_track *track, struct reader *reader)
{
    struct ffv1_frame *frame = &track->frame;
    if (!load(track, reader,
              min_u64(reader_remaining(reader), track->batch ? largest_frame(track) : FRAME_HEADER_SIZE))) {
        return false;
    }
    struct ffv1_slice *slice = &frame->slices[0];
    *slice = (struct ffv1_slice){.size = frame->bytes.size,
                                 .shape = {.width = 1, .height = 1},
                                 .coder = ffv1_coder_of(frame->bytes, &track->default_transitions)};
    uint8_t state = FFV1_INITIAL_STATE;
    frame->slice_count = 1;
    frame->is_key = ffv1_read_bit(&slice->coder, &state);
    return !frame->is_key ||
           ffv1_read_frame_parameters(track->context, frame->offset, &slice->coder, track->latest);
}

/* Whether the frame has what it needs from those before it. */
static bool check_history(struct ffv1_track *track)
{
    struct ffv1_frame *frame = &track->frame;
    if (!frame->is_key && track->parameters.is_intra) {
        finding(track->context, &ffv1_rules[FFV1_NOT_INTRA], frame->offset,
                "the frame is no keyframe, but `intra` is 1");
        return false;
    }
    if (!frame->is_key && track->history == HISTORY_NONE) {
        finding(track->context, &ffv1_rules[FFV1_NO_KEYFRAME], frame->offset,
                "the first frame is no keyframe");
    }
    return (frame->is_key || track->history == HISTORY_SOUND) &&
           ffv1_follow_slices(track->context, &track->parameters, frame);
}

static void adopt_parameters(struct ffv1_track *track)
{
    if (track->has_parameters && ffv1_same_frame_parameters(&track->parameters, track->latest)) {
        return;
    }
    ffv1_flush(track);
    track->parameters = *track->latest;
    track->has_parameters = true;
}

static void note_frame(struct ffv1_track *track)
{
    const struct ffv1_frame *frame = &track->frame;
    if (track->longest_group == 0) {
        track->coded.scan_type = frame->scan_type;
        track->coded.pixel_aspect_ratio = frame->pixel_aspect_ratio;
    }
    track->since_key = frame->is_key ? 1 : track->since_key + 1;
    track->longest_group = max_u64(track->longest_group, track->since_key);
}

static bool can_decode(struct ffv1_track *track, const struct frame_place *place)
{
    struct ffv1_size size = track->size;
    if (size.width > FFV1_SIDE_LIMIT || size.height > FFV1_SIDE_LIMIT ||
        size.width * size.height > FFV1_PIXEL_LIMIT) {
        limit_exceeded(track->context, place->offset,
                       "an FFV1 picture has more than %s pixels, or than %s on a side",
                       GROUPED(FFV1_PIXEL_LIMIT), GROUPED(FFV1_SIDE_LIMIT));
        return false;
    }
    bool is_refused = !size.width || !size.height || track->parameters.bits > FFV1_DECODED_BITS_LIMIT;
    if (is_refused && !track->is_refused) {
        finding(track->context, &ffv1_rules[FFV1_NOT_DECODED], place->offset,
                "track %" PRIu32 ": pictures of %s by %s pixels and %" PRIu32 " bits are not decoded",
                place->track, GROUPED(size.width), GROUPED(size.height), track->parameters.bits);
        track->is_refused = true;
    }
    return !is_refused;
}

static void pass_over(struct ffv1_track *track, const struct frame_place *place, bool is_damaged)
{
    if (track->batch) {
        ffv1_batch_add_lost(track->batch, place, is_damaged);
    } else if (is_damaged) {
        damage_add(track->context, track->damage, place);
    }
}

void ffv1_check_frame(struct ffv1_track *track, struct reader frame, const struct frame_place *place)
{
    if (track->has_record && !track->has_parameters) {
        pass_over(track, place, false);
        return;
    }
    struct stream_label label;
    label_frame(track->context, &label, place);
    bool is_sound = track->has_record ? read_sliced_frame(track, &frame) : read_plain_frame(track, &frame);
    embedding_end(track->context);
    if (is_sound && !track->has_record && track->frame.is_key) {
        adopt_parameters(track);
    }
    embedding_begin(track->context, &label.embedding);
    is_sound = is_sound && check_history(track);
    embedding_end(track->context);

    track->history = is_sound ? HISTORY_SOUND : HISTORY_DAMAGED;
    if (is_sound) {
        note_frame(track);
    }
    if (is_sound && track->batch && can_decode(track, place)) {
        ffv1_batch_add(track->batch, &track->frame, place);
    } else {
        pass_over(track, place, !is_sound);
    }
}

void ffv1_interrupt(struct ffv1_track *track)
{
    track->history = HISTORY_DAMAGED;
}

void ffv1_flush(struct ffv1_track *track)
{
    if (track->batch) {
        ffv1_batch_flush(track->batch);
    }
}

bool ffv1_has_crcs(const struct ffv1_track *track)
{
    return track->has_parameters && track->parameters.has_crcs;
}

struct track_video ffv1_video(const struct ffv1_track *track)
{
    const struct ffv1_parameters *parameters = &track->parameters;
    struct track_video video = track->coded;
    if (track->has_parameters) {
        video.bits_per_sample = parameters->bits;
        video.color_space = "Y";
        if (parameters->is_rgb) {
            video.color_space = "RGB";
        } else if (parameters->has_chroma) {
            video.color_space = "YCbCr";
        }
    }
    if (track->has_parameters && parameters->has_chroma && !parameters->is_rgb) {
        video.chroma_subsampling =
            track_subsampling_name(1U << parameters->chroma_shift_x, 1U << parameters->chroma_shift_y);
    }
    return video;
}

void ffv1_describe(const struct ffv1_track *track)
{
    struct context *context = track->context;
    const struct ffv1_parameters *parameters = &track->parameters;
    if (track->has_parameters || parameters->version) {
        property_unsigned(context, "ffv1.version", parameters->version);
    }
    if (!track->has_parameters) {
        return;
    }
    if (track->has_record) {
        property_unsigned(context, "ffv1.micro_version", parameters->micro_version);
    }
    property_string(context, "ffv1.coder",
                    parameters->coder_type == FFV1_GOLOMB_RICE ? "Golomb-Rice" : "range");
    property_boolean(context, "ffv1.alpha", parameters->has_alpha);
    property_unsigned(context, "ffv1.slices", ffv1_raster_size(parameters));
    property_boolean(context, "ffv1.slice_crcs", parameters->has_crcs);
    if (track->longest_group) {
        property_unsigned(context, "ffv1.gop_size", track->longest_group);
    }
}

void ffv1_free(struct ffv1_track *track)
{
    if (!track) {
        return;
    }
    struct context *context = track->context;
    ffv1_batch_free(track->batch);
    ffv1_parameters_free(context, &track->parameters);
    arena_free(context, track->latest);
    arena_free(context, track->frame.slices);
    arena_free(context, track->frame.cells);
    arena_free(context, track->copy);
    arena_free(context, track);
}
