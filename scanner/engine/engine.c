#include "scanner/engine/engine.h"

#include "io/base/recovery.h"
#include "scanner/engine/walk.h"
#include "scanner/engine/worker.h"

#include <errno.h>
#include <fcntl.h>
#include <locale.h>
#include <pthread.h>
#include <stdlib.h>
#include <sys/resource.h>
#include <sys/stat.h>

/* Read buffers: this much in all, within these bounds for each worker. */
#define BUFFERS_IN_ALL (128 * MIB)
#define LARGEST_BUFFERS (32 * MIB)
#define SMALLEST_BUFFERS (4 * MIB)

#define RESERVED_DESCRIPTORS 16
#define STACK_SIZE (8 * MIB)

struct thread {
    struct engine *engine;
    pthread_t handle;
};

struct engine {
    struct worker_setup setup;
    struct watch *own_watches;
    size_t target_count;
    struct directory *last_parent; /* files that are named in a row mostly share a directory */
    struct buffer last_parent_path;
    pthread_mutex_t starting;
    locale_t locale; /* the workers', if they recover; else 0 */
    atomic_bool ran_out_of_memory;
    atomic_uint ended_count;
    unsigned thread_count;
    struct thread threads[];
};

static unsigned index_of(const struct thread *thread)
{
    return (unsigned)(thread - thread->engine->threads);
}

static void work(void *argument)
{
    const struct thread *thread = argument;
    worker_run(&thread->engine->setup, index_of(thread));
}

/* The pool ends only when every worker finds it empty. A cancelled walk just frees the tasks that it takes.
 */
static void give_up(const struct thread *thread)
{
    struct worker_setup *setup = &thread->engine->setup;
    thread->engine->ran_out_of_memory = true;
    setup->cancelled = true;
    struct walker walker = {.pool = setup->pool, .index = index_of(thread), .cancelled = &setup->cancelled};
    struct entry entry;
    walker_next(&walker, &entry, true);
}

static void *run_thread(void *argument)
{
    struct thread *thread = argument;
    struct engine *engine = thread->engine;
    /* The pool gets its size once the number of threads that the system allows is known. */
    pthread_mutex_lock(&engine->starting);
    pthread_mutex_unlock(&engine->starting);
    if (engine->locale) {
        uselocale(engine->locale);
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
    struct rlimit limit = {0};
    getrlimit(RLIMIT_NOFILE, &limit);
    uint64_t spare = limit.rlim_cur - min_u64(limit.rlim_cur, RESERVED_DESCRIPTORS);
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
    struct engine *engine = must_allocate(sizeof *engine + jobs * sizeof(struct thread));
    pthread_mutex_init(&engine->starting, NULL);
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
        engine->locale = must_have(newlocale(LC_ALL_MASK, "C", (locale_t)0));
    }
    undo_end(&undo);
    return engine;
}

/* Returns why there are fewer than `jobs`, or 0. */
static int start_threads(struct engine *engine, unsigned jobs)
{
    pthread_attr_t attributes;
    pthread_attr_init(&attributes);
    pthread_attr_setstacksize(&attributes, STACK_SIZE);
    int error = 0;
    while (engine->thread_count < jobs && !error) {
        struct thread *thread = &engine->threads[engine->thread_count];
        thread->engine = engine;
        error = pthread_create(&thread->handle, &attributes, run_thread, thread);
        engine->thread_count += !error;
    }
    pthread_attr_destroy(&attributes);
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
    unsigned jobs = options->jobs ? options->jobs : pool_cpu_count();
    struct engine *engine = create(options, client, jobs);
    pthread_mutex_lock(&engine->starting);
    int error = start_threads(engine, jobs);
    if (engine->thread_count == 0) {
        pthread_mutex_unlock(&engine->starting);
        engine_destroy(engine);
        errno = error;
        return NULL;
    }
    pool_shrink(engine->setup.pool, engine->thread_count);
    engine->setup.buffer_size = buffers_for_each_worker(engine->thread_count, options->chunk_size);
    engine->setup.file_limit = options->one_at_a_time ? 1 : files_for_each_worker(engine->thread_count);
    pthread_mutex_unlock(&engine->starting);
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

static bool is_directory(const struct directory *parent, const char *name, int flags)
{
    struct stat status;
    return !parent->error && fstatat(parent->descriptor, name, &status, flags) == 0 &&
           S_ISDIR(status.st_mode);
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
    struct entry entry = {parent, target.path + parent_of(target.path).size, engine_next_target(engine),
                          false, false};
    if (target.skip_directory || !is_directory(parent, entry.name, target.path[0] ? AT_EMPTY_PATH : 0)) {
        bool is_taken =
            (!client->select || client->select(client->self, parent, entry.name, false)) &&
            !(target.skip_directory && is_directory(parent, entry.name, AT_EMPTY_PATH | AT_SYMLINK_NOFOLLOW));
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
        pthread_join(engine->threads[index].handle, NULL);
    }
}

void engine_destroy(struct engine *engine)
{
    directory_release(engine->last_parent);
    buffer_free(&engine->last_parent_path);
    if (engine->setup.pool) {
        pool_destroy(engine->setup.pool);
    }
    if (engine->locale) {
        freelocale(engine->locale);
    }
    pthread_mutex_destroy(&engine->starting);
    free(engine->own_watches);
    free(engine);
}

void engine_cancel(struct engine *engine)
{
    engine->setup.cancelled = true;
}

bool engine_ran_out_of_memory(const struct engine *engine)
{
    return engine->ran_out_of_memory;
}
