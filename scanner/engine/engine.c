#include "scanner/engine/engine.h"

#include "io/base/recovery.h"
#include "io/os/host.h"
#include "io/os/locale.h"
#include "io/os/thread.h"
#include "scanner/engine/walk.h"
#include "scanner/engine/worker.h"

#include <errno.h>
#include <stdlib.h>

/* Read buffers: this much in all, within these bounds for each worker. */
#define BUFFERS_IN_ALL (128 * MIB)
#define LARGEST_BUFFERS (32 * MIB)
#define SMALLEST_BUFFERS (4 * MIB)

#define RESERVED_DESCRIPTORS 16

struct engine_thread {
    struct engine *engine;
    struct thread handle;
};

struct engine {
    struct worker_setup setup;
    struct watch *own_watches;
    size_t target_count;
    struct directory *last_parent; /* files that are named in a row mostly share a directory */
    struct buffer last_parent_path;
    struct lock starting;
    struct locale *locale; /* the workers', if they recover; else NULL */
    atomic_bool ran_out_of_memory;
    atomic_bool has_failed;
    struct buffer failure;
    atomic_uint ended_count;
    unsigned thread_count;
    struct engine_thread threads[];
};

static unsigned index_of(const struct engine_thread *thread)
{
    return (unsigned)(thread - thread->engine->threads);
}

static void work(void *argument)
{
    const struct engine_thread *thread = argument;
    worker_run(&thread->engine->setup, index_of(thread));
}

/* The pool ends only when every worker finds it empty. A cancelled walk just frees the tasks that it takes.
 */
static void give_up(const struct engine_thread *thread)
{
    struct worker_setup *setup = &thread->engine->setup;
    thread->engine->ran_out_of_memory = true;
    setup->cancelled = true;
    struct walker walker = {.pool = setup->pool, .index = index_of(thread), .cancelled = &setup->cancelled};
    struct walk_entry entry;
    walker_next(&walker, &entry, true);
}

static void *run_thread(void *argument)
{
    struct engine_thread *thread = argument;
    struct engine *engine = thread->engine;
    /* The pool gets its size once the number of threads that the system allows is known. */
    lock_acquire(&engine->starting);
    lock_release(&engine->starting);
    if (engine->locale) {
        locale_use(engine->locale);
        if (!recovery_run(work, thread)) {
            give_up(thread);
        }
    } else {
        work(thread);
    }
    const struct engine_client *client = &engine->setup.client;
    if (++engine->ended_count == engine->thread_count && client->finished) {
        client->finished(client->self);
    }
    return NULL;
}

/* A file may hold its directory open too, and another descriptor may be waiting to be closed. */
static unsigned files_for_each_worker(unsigned workers)
{
    uint64_t limit = host_descriptor_limit();
    uint64_t spare = limit - min_u64(limit, RESERVED_DESCRIPTORS);
    return (unsigned)max_u64(min_u64(spare / workers / 4, WATCHED_FILES), 1);
}

static size_t buffers_for_each_worker(unsigned workers, size_t chunk_size)
{
    size_t size = LARGEST_BUFFERS;
    while (size > SMALLEST_BUFFERS && size * workers > BUFFERS_IN_ALL) {
        size /= 2;
    }
    return max_u64(size, 2 * chunk_size);
}

static void discard(void *engine)
{
    engine_destroy(engine);
}

/* Takes all the memory that it needs before there is a thread to wait for. */
static struct engine *create(const struct engine_options *options, struct engine_client client, unsigned jobs)
{
    struct engine *engine = must_allocate(sizeof *engine + jobs * sizeof(struct engine_thread));
    struct undo undo;
    undo_begin(&undo, discard, engine);
    engine->setup.options = *options;
    if (!options->watches) {
        engine->own_watches = must_allocate(jobs * sizeof(struct watch));
        engine->setup.options.watches = engine->own_watches;
    }
    engine->setup.throttle.rate = options->rate;
    engine->setup.client = client;
    engine->setup.pool = pool_create(jobs);
    if (recovery_is_set()) {
        engine->locale = must_have(locale_create(false));
    }
    undo_end(&undo);
    return engine;
}

/* Returns why there are fewer than `jobs`, or 0. */
static int start_threads(struct engine *engine, unsigned jobs)
{
    int error = 0;
    while (engine->thread_count < jobs && !error) {
        struct engine_thread *thread = &engine->threads[engine->thread_count];
        thread->engine = engine;
        error = thread_start(&thread->handle, run_thread, thread);
        engine->thread_count += !error;
    }
    return error;
}

struct engine *engine_start(const struct engine_options *options, struct engine_client client)
{
    if (options->in_calling_thread) {
        struct engine *engine = create(options, client, 1);
        engine->setup.buffer_size = buffers_for_each_worker(1, options->chunk_size);
        engine->setup.file_limit = 1;
        return engine;
    }
    unsigned jobs = options->jobs ? options->jobs : host_cpu_count();
    struct engine *engine = create(options, client, jobs);
    lock_acquire(&engine->starting);
    int error = start_threads(engine, jobs);
    if (engine->thread_count == 0) {
        lock_release(&engine->starting);
        engine_destroy(engine);
        errno = error;
        return NULL;
    }
    pool_shrink(engine->setup.pool, engine->thread_count);
    engine->setup.buffer_size = buffers_for_each_worker(engine->thread_count, options->chunk_size);
    engine->setup.file_limit = options->one_at_a_time ? 1 : files_for_each_worker(engine->thread_count);
    lock_release(&engine->starting);
    return engine;
}

static struct span parent_of(const char *path)
{
    return path_directory(span_of_string(path));
}

static struct directory *open_parent(struct engine *engine, struct target target)
{
    struct span path = parent_of(target.path);
    struct span shown = parent_of(target.shown_path);
    if (!engine->last_parent || !span_equals(path, buffer_span(&engine->last_parent_path)) ||
        !span_equals(shown, engine->last_parent->path)) {
        directory_release(engine->last_parent);
        engine->last_parent = NULL;
        engine->last_parent_path.size = 0;
        buffer_append(&engine->last_parent_path, path);
        engine->last_parent = directory_open(buffer_string(&engine->last_parent_path), shown, false);
        engine->last_parent->depth = target.depth;
    }
    return engine->last_parent;
}

/* An empty name stands for the parent itself. */
static bool is_directory(const struct directory *parent, const char *name, bool follows_link)
{
    if (parent->error || !name[0]) {
        return !parent->error;
    }
    struct file_status status;
    if (follows_link) {
        file_status_at(parent->descriptor, name, &status);
    } else {
        file_link_status_at(parent->descriptor, name, &status);
    }
    return status.type == FILE_TYPE_DIRECTORY;
}

void engine_looks_up(struct engine *engine, struct span path)
{
    if (engine->setup.options.feeder) {
        watch_begin(engine->setup.options.feeder, 0, path, SPAN(""), WATCH_READING);
    }
}

static void end_look_up(struct engine *engine)
{
    if (engine->setup.options.feeder) {
        watch_enter(engine->setup.options.feeder, 0, WATCH_FREE);
    }
}

/* NULL if the target is left out. */
static struct task *task_for(struct engine *engine, struct target target)
{
    const struct engine_client *client = &engine->setup.client;
    struct directory *parent = open_parent(engine, target);
    struct walk_entry entry = {parent, target.path + parent_of(target.path).size, engine_next_target(engine),
                               false, false};
    if (target.skip_directory || !target.path[0] || !is_directory(parent, entry.name, true)) {
        bool is_taken = (!client->select || client->select(client->self, parent, entry.name, false)) &&
                        !(target.skip_directory && is_directory(parent, entry.name, false));
        return is_taken ? walk_entry_task(&entry) : NULL;
    }
    struct directory *top = directory_open(target.path, span_of_string(target.shown_path), true);
    top->depth = target.depth;
    top->target = entry.target;
    struct task *task = walk_listing_task(top);
    directory_release(top);
    return task;
}

void engine_add(struct engine *engine, struct target target)
{
    engine_looks_up(engine, span_of_string(target.path));
    struct task *task = task_for(engine, target);
    end_look_up(engine);
    if (task) {
        pool_submit(engine->setup.pool, task);
    }
}

size_t engine_next_target(struct engine *engine)
{
    return engine->target_count++;
}

void engine_add_origin(struct engine *engine, struct origin_task *origin_task)
{
    const struct engine_client *client = &engine->setup.client;
    struct directory label = {.descriptor = -1,
                              .error = ENOTDIR,
                              .target = origin_task->target,
                              .path = origin_task->directory,
                              .only_entry = origin_task->status};
    struct buffer name = {0};
    buffer_append(&name, origin_task->name);
    bool is_taken = !client->select || client->select(client->self, &label, buffer_string(&name), false);
    buffer_free(&name);
    end_look_up(engine);
    if (is_taken) {
        origin_task->task.kind = TASK_ORIGIN;
        pool_submit(engine->setup.pool, &origin_task->task);
    } else {
        origin_task->destroy(origin_task);
    }
}

void engine_close(struct engine *engine)
{
    end_look_up(engine);
    pool_close(engine->setup.pool);
}

void engine_wait(struct engine *engine)
{
    engine_close(engine);
    if (engine->setup.options.in_calling_thread) {
        worker_run(&engine->setup, 0);
    }
    for (unsigned index = 0; index < engine->thread_count; index++) {
        thread_join(&engine->threads[index].handle);
    }
}

void engine_destroy(struct engine *engine)
{
    directory_release(engine->last_parent);
    buffer_free(&engine->last_parent_path);
    buffer_free(&engine->failure);
    if (engine->setup.pool) {
        pool_destroy(engine->setup.pool);
    }
    locale_destroy(engine->locale);
    free(engine->own_watches);
    free(engine);
}

void engine_cancel(struct engine *engine)
{
    engine->setup.cancelled = true;
}

void engine_fail(struct engine *engine, const char *cause)
{
    engine_cancel(engine);
    if (!atomic_exchange(&engine->has_failed, true)) {
        buffer_add_string(&engine->failure, cause);
    }
}

const char *engine_failure(struct engine *engine)
{
    return engine->has_failed ? buffer_string(&engine->failure) : NULL;
}

bool engine_ran_out_of_memory(const struct engine *engine)
{
    return engine->ran_out_of_memory;
}
