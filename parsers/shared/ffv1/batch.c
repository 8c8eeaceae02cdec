#include "parsers/shared/ffv1/batch.h"

#include "parsers/shared/ffv1/decoder.h"
#include "parsers/shared/ffv1/line.h"
#include "parsers/shared/ffv1/packed.h"
#include "parsers/shared/ffv1/rules.h"

#include <openssl/evp.h>
#include <stdlib.h>

/* A batch ends at the first keyframe past the usual size, and anywhere past the largest. Bookkeeping counts
 * too. */
#define USUAL_BATCH_SIZE (12 * MIB)
#define LARGEST_BATCH_SIZE (32 * MIB)
#define BATCH_FRAME_LIMIT 512

#define ZEROS_AFTER_A_SLICE 2
#define NO_TASK SIZE_MAX

/* One slice of one frame. Those at the same place form a chain from a keyframe on, as each leaves its states
 * to the next. A chain is one task. */
struct slice_task {
    struct ffv1_slice slice;
    size_t start; /* in the batch's `data` */
    size_t frame;
    size_t next; /* in its chain */
    bool has_run;
    struct ffv1_result result;
};

struct queued_frame {
    struct frame_place place;
    size_t first_task;
    size_t task_count; /* 0 if the frame is lost */
    bool is_key;
    bool is_damaged;
    uint8_t *picture;
    struct decoded_frame decoded;
    struct packed_hash packed[FFV1_PACKING_LIMIT];
    size_t packed_count;
};

/* One for each cell of the slice raster. */
struct slice_lane {
    size_t last_task;
    uint8_t *states; /* of the chain that goes on in the next batch */
    size_t capacity;
};

struct ffv1_batch {
    struct context *context;
    const struct ffv1_parameters *parameters;
    struct ffv1_size size;
    struct damage *damage;
    struct ffv1_layout layout;
    struct slice_lane *lanes;
    size_t lane_count;
    uint64_t reported;
    bool is_broken; /* since the last keyframe that was reported on */

    size_t weight;
    size_t last_key; /* the frame from which chains go on in the next batch */
    uint8_t *data;
    size_t data_size;
    size_t data_capacity;
    struct queued_frame *frames;
    size_t frame_count;
    size_t frame_capacity;
    struct slice_task *tasks;
    size_t task_count;
    size_t task_capacity;
    size_t *chains; /* the first task of each */
    size_t chain_count;
    size_t chain_capacity;
};

struct ffv1_batch *ffv1_batch_create(struct context *context, const struct ffv1_parameters *parameters,
                                     struct ffv1_size size, struct damage *damage)
{
    size_t lane_count = max_u64(1, ffv1_raster_size(parameters));
    struct ffv1_batch *batch = arena_allocate(context, 1, sizeof *batch);
    struct slice_lane *lanes = arena_allocate(context, lane_count, sizeof *lanes);
    if (!batch || !lanes) {
        return NULL;
    }
    *batch = (struct ffv1_batch){.context = context,
                                 .parameters = parameters,
                                 .size = size,
                                 .damage = damage,
                                 .lanes = lanes,
                                 .lane_count = lane_count};
    return batch;
}

static struct slice_lane *lane_of(const struct ffv1_batch *batch, const struct slice_task *task)
{
    return &batch->lanes[ffv1_cell_of(batch->parameters, &task->slice.shape)];
}

static bool outlives_batch(const struct ffv1_batch *batch, const struct slice_task *first)
{
    return !batch->parameters->is_intra && first->frame == batch->last_key;
}

static void decode_chain(void *argument, size_t index)
{
    struct ffv1_batch *batch = argument;
    struct slice_task *task = &batch->tasks[batch->chains[index]];
    /* Both sizes are bounded, by the largest picture and by the most contexts. */
    size_t lines_size = ffv1_lines_size(&batch->layout);
    size_t states_size =
        outlives_batch(batch, task) ? 0 : ffv1_states_size(batch->parameters, &task->slice.shape);
    int32_t *lines = must_reallocate(NULL, lines_size + states_size);
    struct ffv1_workspace workspace = {
        states_size ? (uint8_t *)lines + lines_size : lane_of(batch, task)->states, lines, NULL};
    if (batch->frames[task->frame].is_key) {
        ffv1_reset_states(batch->parameters, &task->slice.shape, workspace.states);
    }
    for (;; task = &batch->tasks[task->next]) {
        task->slice.coder.bytes.data = batch->data + task->start;
        workspace.picture = batch->frames[task->frame].picture;
        task->result = ffv1_decode_slice(batch->parameters, &batch->layout, &task->slice, workspace);
        task->has_run = true;
        if (task->next == NO_TASK || task->result.ending == FFV1_UNDECODABLE) {
            break;
        }
    }
    free(lines);
}

static void hash_picture(void *argument, size_t index)
{
    struct ffv1_batch *batch = argument;
    struct queued_frame *frame = &batch->frames[index];
    if (frame->picture) {
        frame->decoded.size = batch->layout.size;
        frame->decoded.is_decoded =
            EVP_Digest(frame->picture, batch->layout.size, frame->decoded.md5, NULL, EVP_md5(), NULL) == 1;
        frame->packed_count =
            ffv1_hash_packings(batch->parameters, &batch->layout, frame->picture, frame->packed);
    }
}

static void report_slice(const struct ffv1_batch *batch, const struct queued_frame *frame, size_t index)
{
    struct context *context = batch->context;
    const struct slice_task *task = &batch->tasks[frame->first_task + index];
    uint64_t offset = frame->place.offset + task->slice.start;
    struct stream_label label;
    label_frame(context, &label, &frame->place);
    if (task->result.ending == FFV1_UNDECODABLE || task->result.ending == FFV1_ENDS_IN_ZEROS) {
        finding(context, &ffv1_rules[FFV1_SLICE_CONTENT], offset, "slice %zu, of %s bytes at byte %s, %s",
                index, GROUPED(task->slice.size), GROUPED(offset),
                task->result.ending == FFV1_UNDECODABLE ? "cannot be decoded to its last sample"
                                                        : "runs into a stretch of zero bytes");
    } else if (task->result.ending == FFV1_BAD_PADDING) {
        finding(context, &ffv1_rules[FFV1_SLICE_JUNK], offset,
                "slice %zu, at byte %s, is padded with bits other than 0", index, GROUPED(offset));
    } else {
        finding(context,
                &ffv1_rules[batch->parameters->version == FFV1_STABLE_VERSION ? FFV1_SLICE_JUNK
                                                                              : FFV1_UNREAD_DATA],
                offset, "slice %zu, at byte %s, has %s bytes left after its last sample", index,
                GROUPED(offset), GROUPED(task->result.unread));
    }
    embedding_end(context);
}

/* A frame that follows a faulty one inherits wrong states. It is damaged, but has no fault of its own to
 * name. */
static void report_frame(struct ffv1_batch *batch, struct queued_frame *frame)
{
    bool was_broken = batch->is_broken && !frame->is_key;
    batch->is_broken = was_broken;
    for (size_t index = 0; index < frame->task_count && !was_broken; index++) {
        const struct slice_task *task = &batch->tasks[frame->first_task + index];
        if (task->has_run && task->result.ending != FFV1_ENDS_WELL) {
            report_slice(batch, frame, index);
            batch->is_broken = true;
        }
    }
    if (frame->is_damaged || (frame->task_count && batch->is_broken)) {
        damage_add(batch->context, batch->damage, &frame->place);
    }
    const struct host *host = &batch->context->host;
    if (host->frame_decoded) {
        frame->decoded.track = frame->place.track;
        frame->decoded.number = batch->reported++;
        frame->decoded.seconds = frame->place.seconds;
        frame->decoded.is_decoded &= !batch->is_broken;
        host->frame_decoded(host->self, &frame->decoded);
        /* The frame comes again, under the same number, in each packed format. */
        for (size_t index = 0; index < frame->packed_count && frame->decoded.is_decoded; index++) {
            frame->decoded.size = frame->packed[index].size;
            memcpy(frame->decoded.md5, frame->packed[index].md5, sizeof frame->decoded.md5);
            host->frame_decoded(host->self, &frame->decoded);
        }
    }
}

static void keep_states(struct ffv1_batch *batch)
{
    for (size_t index = 0; index < batch->chain_count; index++) {
        const struct slice_task *task = &batch->tasks[batch->chains[index]];
        struct slice_lane *lane = lane_of(batch, task);
        size_t size = ffv1_states_size(batch->parameters, &task->slice.shape);
        if (outlives_batch(batch, task) && size > lane->capacity) {
            arena_free(batch->context, lane->states);
            lane->states = arena_allocate(batch->context, size, 1);
            lane->capacity = lane->states ? size : 0;
        }
    }
}

void ffv1_batch_flush(struct ffv1_batch *batch)
{
    struct context *context = batch->context;
    keep_states(batch);
    if (batch->chain_count && !context_stopped(context)) {
        context_parallel(context, batch->chain_count, decode_chain, batch);
        if (context->host.frame_decoded) {
            context_parallel(context, batch->frame_count, hash_picture, batch);
        }
    }
    for (size_t index = 0; index < batch->frame_count; index++) {
        if (!context_stopped(context)) {
            report_frame(batch, &batch->frames[index]);
        }
        arena_free(context, batch->frames[index].picture);
    }
    batch->weight = 0;
    batch->last_key = 0;
    batch->data_size = 0;
    batch->frame_count = 0;
    batch->task_count = 0;
    batch->chain_count = 0;
}

/* Makes room for `count` items in one of the batch's arrays, or returns false. */
#define RESERVE(batch, items, capacity, count) \
    reserve((batch)->context, &(batch)->items, &(batch)->capacity, count, sizeof *(batch)->items)

static bool reserve(struct context *context, void *pointer, size_t *capacity, size_t count, size_t item_size)
{
    void *items = NULL;
    memcpy(&items, pointer, sizeof items);
    items = arena_reserve(context, items, capacity, count, item_size);
    if (items) {
        memcpy(pointer, &items, sizeof items);
    }
    return items != NULL;
}

/* A batch that carries on the last one's chains ends with them, as the next chains need their lanes. */
static bool is_full(const struct ffv1_batch *batch, bool before_key)
{
    bool carries_on = batch->frame_count && !batch->frames[0].is_key && batch->frames[0].task_count;
    return batch->weight >= LARGEST_BATCH_SIZE || batch->frame_count == BATCH_FRAME_LIMIT ||
           (before_key && (carries_on || batch->weight >= USUAL_BATCH_SIZE));
}

static struct queued_frame *queue_frame(struct ffv1_batch *batch, const struct frame_place *place,
                                        bool is_key)
{
    if (is_full(batch, is_key)) {
        ffv1_batch_flush(batch);
    }
    if (!RESERVE(batch, frames, frame_capacity, batch->frame_count + 1)) {
        return NULL;
    }
    struct queued_frame *frame = &batch->frames[batch->frame_count++];
    *frame = (struct queued_frame){.place = *place, .first_task = batch->task_count, .is_key = is_key};
    return frame;
}

static void queue_slice(struct ffv1_batch *batch, const struct ffv1_frame *frame,
                        const struct ffv1_slice *slice)
{
    struct slice_task *task = &batch->tasks[batch->task_count];
    *task = (struct slice_task){
        .slice = *slice, .start = batch->data_size, .frame = batch->frame_count - 1, .next = NO_TASK};
    memcpy(batch->data + task->start, frame->bytes.data + slice->start, slice->size);
    memset(batch->data + task->start + slice->size, 0, FFV1_READ_MARGIN);
    batch->data_size += slice->size + ZEROS_AFTER_A_SLICE;

    struct slice_lane *lane = lane_of(batch, task);
    if (frame->is_key || task->frame == 0) {
        batch->chains[batch->chain_count++] = batch->task_count;
    } else {
        batch->tasks[lane->last_task].next = batch->task_count;
    }
    lane->last_task = batch->task_count++;
}

void ffv1_batch_add(struct ffv1_batch *batch, const struct ffv1_frame *frame, const struct frame_place *place)
{
    struct queued_frame *queued = queue_frame(batch, place, frame->is_key);
    size_t size = frame->bytes.size + frame->slice_count * ZEROS_AFTER_A_SLICE + FFV1_READ_MARGIN;
    if (!queued || !RESERVE(batch, data, data_capacity, batch->data_size + size) ||
        !RESERVE(batch, tasks, task_capacity, batch->task_count + frame->slice_count) ||
        !RESERVE(batch, chains, chain_capacity, batch->chain_count + frame->slice_count)) {
        return;
    }
    batch->layout = ffv1_layout_of(batch->parameters, batch->size);
    batch->weight += size + frame->slice_count * sizeof(struct slice_task);
    if (batch->context->host.frame_decoded) {
        queued->picture = arena_allocate(batch->context, batch->layout.size, 1);
        batch->weight += batch->layout.size;
    }
    if (frame->is_key) {
        batch->last_key = batch->frame_count - 1;
    }
    for (size_t index = 0; index < frame->slice_count; index++) {
        queue_slice(batch, frame, &frame->slices[index]);
    }
    queued->task_count = frame->slice_count;
}

void ffv1_batch_add_lost(struct ffv1_batch *batch, const struct frame_place *place, bool is_damaged)
{
    struct queued_frame *queued = queue_frame(batch, place, false);
    if (queued) {
        queued->is_damaged = is_damaged;
    }
}

void ffv1_batch_free(struct ffv1_batch *batch)
{
    if (!batch) {
        return;
    }
    struct context *context = batch->context;
    for (size_t index = 0; index < batch->lane_count; index++) {
        arena_free(context, batch->lanes[index].states);
    }
    arena_free(context, batch->lanes);
    arena_free(context, batch->data);
    arena_free(context, batch->frames);
    arena_free(context, batch->tasks);
    arena_free(context, batch->chains);
    arena_free(context, batch);
}
