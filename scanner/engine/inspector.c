#include "scanner/engine/inspector.h"

#include "io/read/stream.h"
#include "scanner/engine/examination.h"
#include "scanner/engine/members/unpacker.h"
#include "scanner/engine/outcomes.h"

#include <stdlib.h>

#define CHUNK_SIZE (512 * KIB)

struct inspector {
    struct examination examination;
    struct context *context;
    struct stream_group group;
    struct stream stream;
    struct ready_queue ready;
    struct waker waker;
    struct buffer outcome;
    struct unpacker *own_unpacker; /* or NULL */

    /* These stand in for what the setup lacks. */
    struct throttle no_throttle;
    atomic_bool never_cancelled;
    atomic_uint_fast64_t unwatched;
};

struct inspector *inspector_create(struct inspector_setup setup)
{
    struct inspector *inspector = must_allocate(sizeof *inspector);
    size_t chunk_size = setup.options->chunk_size ? setup.options->chunk_size : CHUNK_SIZE;
    inspector->context = context_create(&setup.options->examine);
    inspector->context->host = setup.host;
    inspector->group = (struct stream_group){
        .backend = backend_create(BACKEND_PREAD, 0),
        .buffers = buffer_pool_create(2 * chunk_size),
        .whole_limit = 2 * chunk_size,
        .chunk_size = chunk_size,
        .throttle = setup.throttle ? setup.throttle : &inspector->no_throttle,
        .cancelled = setup.cancelled ? setup.cancelled : &inspector->never_cancelled,
        .steps = setup.watch ? &setup.watch->steps : &inspector->unwatched,
        .bytes_read = setup.watch ? &setup.watch->bytes_read : &inspector->unwatched,
    };
    if (setup.unpacker) {
        /* A member's bytes are progress, but have been counted as read with its container's. */
        inspector->group.bytes_read = inspector->group.steps;
    } else if (setup.options->unpack) {
        inspector->own_unpacker = unpacker_create(setup);
    }
    inspector->examination = (struct examination){
        .options = setup.options,
        .context = inspector->context,
        .unpacker = setup.unpacker ? setup.unpacker : inspector->own_unpacker,
        .directory = -1,
        .steps = inspector->group.steps,
        .watch = setup.unpacker ? NULL : setup.watch, /* A member leaves the slot to its container. */
        .slot = setup.slot,
    };
    inspector->waker.queue = &inspector->ready;
    digest_lanes_init(&inspector->group.lanes, setup.options->digests);
    stream_init(&inspector->stream, &inspector->group, &inspector->waker);
    return inspector;
}

void inspector_destroy(struct inspector *inspector)
{
    if (inspector) {
        unpacker_destroy(inspector->own_unpacker);
        stream_free(&inspector->stream);
        stream_group_free(&inspector->group);
        context_destroy(inspector->context);
        buffer_free(&inspector->outcome);
        free(inspector);
    }
}

static void pass_memory(struct inspector *inspector, struct span bytes, struct record *record)
{
    struct source source = source_in_memory(bytes);
    struct hasher *hasher = inspector->stream.hasher;
    hasher_begin(hasher);
    hasher_feed(hasher, bytes, true);
    while (hasher_is_busy(hasher)) {
        digest_lanes_run(&inspector->group.lanes);
    }
    hasher_finish(hasher, &record->digests);
    *inspector->group.bytes_read += bytes.size;
    examine_bytes(&inspector->examination, &source, record);
}

static int pass_stream(struct inspector *inspector, struct origin *origin, struct record *record)
{
    struct stream *stream = &inspector->stream;
    struct stream_group *group = &inspector->group;
    stream_start_origin(stream, origin);
    while (!stream_is_ready(stream)) {
        group->backend->collect(group->backend, true);
    }
    examine_bytes(&inspector->examination, &stream->source, record);
    while (!stream_drain(stream, &record->digests)) {
        if (!digest_lanes_run(&group->lanes)) {
            group->backend->collect(group->backend, true);
        }
    }
    return stream->source.error;
}

int inspector_take(struct inspector *inspector, struct origin *origin, struct record *record)
{
    record->type = ENTRY_FILE;
    record->size = origin->size;
    record->digests.present = 0;
    int error = 0;
    if (origin->read) {
        error = pass_stream(inspector, origin, record);
    } else {
        pass_memory(inspector, span_of(origin->data, origin->size), record);
    }
    if (error) {
        unpacker_drop_members(inspector->own_unpacker);
        outcome_unreadable(inspector->context, "read", error);
    }
    record_take_outcome(record, inspector->context, &inspector->outcome);
    return error;
}

void inspector_fail(struct inspector *inspector, struct record *record, const struct rule *rule,
                    const char *message)
{
    record->digests.present = 0;
    unpacker_drop_members(inspector->own_unpacker);
    outcome_failure(inspector->context, rule, message);
    record_take_outcome(record, inspector->context, &inspector->outcome);
}

void inspector_describe(struct inspector *inspector, struct record *record, enum file_type type,
                        struct span target)
{
    outcome_special(inspector->context, type, target);
    record_take_outcome(record, inspector->context, &inspector->outcome);
}

void inspector_deliver_members(struct inspector *inspector, struct record *record,
                               void (*visit)(void *self, const struct record *member), void *self)
{
    if (!unpacker_deliver(inspector->own_unpacker, inspector->context, visit, self)) {
        record_take_outcome(record, inspector->context, &inspector->outcome);
    }
}
