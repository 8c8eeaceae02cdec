#include "scanner/engine/worker.h"

#include "io/base/recovery.h"
#include "scanner/engine/members/unpacker.h"
#include "scanner/engine/outcomes.h"
#include "scanner/engine/pipeline.h"

#include <stdlib.h>

/* Files on their way in. When decoding or under a cap, a longer queue would only keep work from other
 * workers. */
#define RING_DEPTH 64
#define SLOW_DEPTH 2

/* Shares of the read buffers: a whole file may take an eighth, and sixteen streams of two chunks take half.
 */
#define WHOLE_SHARE 8
#define CHUNK_SHARE 64
#define SMALLEST_CHUNK (16 * KIB)
#define CHUNKS_A_SECOND 16

static void deliver_unlistable(struct walker *walker, const struct directory *directory, int error)
{
    struct worker *worker = (struct worker *)walker;
    struct record record = {.type = ENTRY_DIRECTORY};
    directory_split(directory, &record.directory, &record.name);
    struct buffer outcome = {0};
    outcome_unlistable(worker->context, error);
    record_take_outcome(&record, worker->context, &outcome);
    pipeline_deliver(worker, &record, directory->target);
    buffer_free(&outcome);
}

static struct inspector_setup setup_for_inspector(const struct worker *worker)
{
    return (struct inspector_setup){
        .options = &worker->setup->options,
        .host = worker->context->host,
        .throttle = worker->group.throttle,
        .cancelled = worker->walker.cancelled,
        .watch = worker->walker.watch,
        .slot = WATCHED_FILES,
    };
}

static void run_origin_task(struct walker *walker, struct origin_task *origin_task)
{
    struct worker *worker = (struct worker *)walker;
    if (!worker->inspector) {
        struct inspector_setup setup = setup_for_inspector(worker);
        setup.host.open_neighbour = NULL;
        worker->inspector = inspector_create(setup);
    }
    struct record record = {.directory = origin_task->directory, .name = origin_task->name};
    watch_begin(walker->watch, WATCHED_FILES, record.directory, record.name, WATCH_READING);
    origin_task->run(origin_task, worker->inspector, &record, walker->watch);
    worker->member_target = origin_task->target;
    inspector_deliver_members(worker->inspector, &record, pipeline_deliver_member, worker);
    pipeline_deliver(worker, &record, origin_task->target);
    watch_enter(walker->watch, WATCHED_FILES, WATCH_FREE);
}

static int open_neighbour(void *self, const char *path)
{
    const struct worker *worker = self;
    return directory_open_neighbour(worker->examined->entry.directory, path);
}

static void run_parallel(void *self, size_t count, void (*task)(void *argument, size_t index), void *argument)
{
    const struct worker *worker = self;
    pool_run_parallel(worker->walker.pool, worker->walker.index, count, task, argument);
}

static void pass_outline(void *self, uint64_t offset, uint64_t size, const char *name)
{
    const struct engine_client *client = &((const struct worker *)self)->setup->client;
    client->outline(client->self, offset, size, name);
}

static void pass_frame(void *self, const struct decoded_frame *frame)
{
    const struct engine_client *client = &((const struct worker *)self)->setup->client;
    client->frame_decoded(client->self, frame);
}

/* Under a cap, pieces are small, so that the rate is even. */
static size_t chunk_size_for(const struct worker_setup *setup)
{
    size_t size = setup->buffer_size / CHUNK_SHARE;
    while (setup->options.rate && size > SMALLEST_CHUNK && size > setup->options.rate / CHUNKS_A_SECOND) {
        size /= 2;
    }
    return setup->options.chunk_size ? setup->options.chunk_size : size;
}

static unsigned depth_for(const struct engine_options *options, const struct backend *backend)
{
    if (backend->kind != BACKEND_URING) {
        return 1;
    }
    if (options->examine.deep || options->rate) {
        return SLOW_DEPTH;
    }
    return options->depth ? options->depth : RING_DEPTH;
}

/* It pays only where the digests take most of the time. The parsers' threads have no recovery point. */
static bool may_pause_parsers(const struct worker *worker)
{
    const struct engine_options *options = &worker->setup->options;
    bool is_slow = options->examine.deep || options->unpack || options->tools || options->rate;
    return !is_slow && !options->skip_examining && worker->setup->file_limit > 1 && !recovery_is_set() &&
           digest_lanes_capacity(&worker->group.lanes) > 1;
}

static void free_worker(struct worker *worker)
{
    for (size_t used = 0; used < worker->file_count; used++) {
        stream_free(&worker->files[used].stream);
        buffer_free(&worker->files[used].name);
        buffer_free(&worker->files[used].outcome);
    }
    free(worker->files);
    for (struct pausing_parser *parser = worker->parsers; parser < worker->parsers + PAUSED_PARSER_LIMIT;
         parser++) {
        turn_taker_free(&parser->turns);
        context_destroy(parser->context);
        stream_window_free(&parser->window);
    }
    if (worker->group.buffers) {
        stream_group_free(&worker->group);
    } else if (worker->group.backend) {
        worker->group.backend->destroy(worker->group.backend);
    }
    unpacker_destroy(worker->unpacker);
    inspector_destroy(worker->inspector);
    context_destroy(worker->context);
    walker_free(&worker->walker);
}

static void abandon(void *self)
{
    struct worker *worker = self;
    if (worker->file_count) {
        pipeline_abandon(worker);
    }
    free_worker(worker);
}

void worker_run(struct worker_setup *setup, unsigned index)
{
    const struct engine_options *options = &setup->options;
    struct watch *watch = &options->watches[index];
    struct worker worker = {
        .walker = {setup->pool, index, &setup->client, &setup->cancelled, watch, deliver_unlistable,
                   run_origin_task, NULL, NULL},
        .setup = setup,
        .group =
            {
                .whole_limit = options->chunk_size || options->rate ? chunk_size_for(setup)
                                                                    : setup->buffer_size / WHOLE_SHARE,
                .chunk_size = chunk_size_for(setup),
                .is_direct = options->is_direct,
                .skips_rest = options->skips_rest && !options->digests,
                .throttle = &setup->throttle,
                .cancelled = &setup->cancelled,
                .bytes_read = &watch->bytes_read,
                .steps = &watch->steps,
            },
    };
    struct undo undo;
    undo_begin(&undo, abandon, &worker);
    worker.context = context_create(&options->examine);
    worker.files = must_reallocate(NULL, setup->file_limit * sizeof(struct open_file));
    worker.group.backend = backend_create(options->backend, setup->file_limit + LANE_COUNT);
    worker.group.buffers = buffer_pool_create(setup->buffer_size);
    digest_lanes_init(&worker.group.lanes, options->digests);
    worker.may_pause_parsers = may_pause_parsers(&worker);
    worker.depth = depth_for(options, worker.group.backend);
    worker.context->host = (struct host){
        .self = &worker,
        .open_neighbour = open_neighbour,
        .run_parallel = run_parallel,
        .frame_decoded = setup->client.frame_decoded ? pass_frame : NULL,
        .outline = setup->client.outline ? pass_outline : NULL,
    };
    worker.unpacker = options->unpack ? unpacker_create(setup_for_inspector(&worker)) : NULL;

    pipeline_run(&worker);
    undo_end(&undo);
    free_worker(&worker);
}
