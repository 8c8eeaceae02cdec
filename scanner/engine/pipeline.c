#include "scanner/engine/pipeline.h"

#include "parsers/identify/examine.h"
#include "scanner/engine/members/unpacker.h"
#include "scanner/engine/outcomes.h"
#include "scanner/engine/tools.h"

#include <errno.h>
#include <fcntl.h>
#include <unistd.h>

/* O_NONBLOCK and O_NOFOLLOW keep a name that has just become a FIFO or a link from doing harm. */
#define OPEN_FLAGS (O_RDONLY | O_NOFOLLOW | O_NONBLOCK | O_NOCTTY | O_CLOEXEC)

#define BYTES_IN_A_BURST (256 * KIB)

/* Only a file's owner may ask for its access time to be left alone. After this many refusals, only so often.
 */
#define NOATIME_PATIENCE 64

void pipeline_deliver(const struct worker *worker, const struct record *record, size_t target)
{
    const struct worker_setup *setup = worker->setup;
    if (!atomic_load_explicit(&setup->cancelled, memory_order_relaxed)) {
        setup->client.deliver(setup->client.self, record, target);
    }
}

void pipeline_deliver_member(void *self, const struct record *record)
{
    const struct worker *worker = self;
    watch_step(worker->walker.watch);
    pipeline_deliver(worker, record, worker->member_target);
}

static void publish(struct worker *worker, const struct job *job, enum watch_phase phase)
{
    watch_enter(worker->walker.watch, (size_t)(job - worker->jobs), phase);
}

static void take_outcome(struct worker *worker, struct job *job)
{
    record_take_outcome(&job->record, worker->context, &job->outcome);
}

static void close_file(struct worker *worker, struct job *job)
{
    if (job->descriptor >= 0) {
        worker->reading.backend->close(worker->reading.backend, job->descriptor);
        job->descriptor = -1;
    }
}

static void leave_incoming(struct worker *worker, const struct job *job)
{
    worker->incoming--;
    worker->large_incoming -= job->entry.is_large;
}

static void retire(struct worker *worker, struct job *job)
{
    if (job->state != JOB_DRAINING) {
        leave_incoming(worker, job);
    }
    close_file(worker, job);
    directory_release(job->entry.directory);
    worker->large -= job->entry.is_large;
    worker->active--;
    publish(worker, job, WATCH_FREE);
    job->state = JOB_FREE;
    job->next = worker->free_jobs;
    worker->free_jobs = job;
}

/* Delivers the outcome that the context holds, for a file that will not be read. */
static void end_unread(struct worker *worker, struct job *job)
{
    take_outcome(worker, job);
    pipeline_deliver(worker, &job->record, job->entry.target);
    retire(worker, job);
}

static void end_unopened(struct worker *worker, struct job *job, int error)
{
    outcome_unreadable(worker->context, "open", error);
    end_unread(worker, job);
}

/* Takes in job->status. Returns false, having ended the job, unless that is a regular file's. */
static bool accept_regular(struct worker *worker, struct job *job)
{
    record_take_status(&job->record, &job->status);
    if (S_ISDIR(job->status.st_mode)) {
        end_unopened(worker, job, EISDIR);
    } else if (!S_ISREG(job->status.st_mode)) {
        outcome_not_regular(worker->context, job->entry.directory->descriptor, job->entry.name, &job->status);
        end_unread(worker, job);
    }
    return job->state != JOB_FREE;
}

static int look_at(struct job *job)
{
    return directory_stat(job->entry.directory, job->entry.name, &job->status);
}

static void queue_open(struct worker *worker, struct job *job, int flags)
{
    job->open = (struct request){.name = job->entry.name,
                                 .flags = flags,
                                 .descriptor = job->entry.directory->descriptor,
                                 .waker = &job->waker};
    backend_queue(worker->reading.backend, &job->open);
}

static struct job *take_free_job(struct worker *worker)
{
    struct job *job = worker->free_jobs;
    if (job) {
        worker->free_jobs = job->next;
        return job;
    }
    job = &worker->jobs[worker->job_count];
    *job = (struct job){.waker.queue = &worker->ready};
    stream_init(&job->stream, &worker->reading, worker->setup->options.digests, &job->waker);
    worker->job_count++;
    return job;
}

static void count_as_large(struct worker *worker, struct job *job)
{
    job->entry.is_large = true;
    worker->large++;
    worker->large_incoming++;
    walker_set_aside(&worker->walker);
}

static void begin(struct worker *worker, const struct entry *entry)
{
    struct job *job = take_free_job(worker);
    job->name.size = 0;
    buffer_add_string(&job->name, entry->name);
    job->entry = *entry;
    job->entry.name = buffer_string(&job->name);
    job->state = JOB_OPENING;
    job->descriptor = -1;
    job->open.name = NULL;
    job->record =
        (struct record){.directory = directory_hold(entry->directory)->path, .name = buffer_span(&job->name)};
    watch_begin(worker->walker.watch, (size_t)(job - worker->jobs), job->record.directory, job->record.name,
                WATCH_READING);
    worker->active++;
    worker->incoming++;
    if (entry->is_large) {
        count_as_large(worker, job);
    }

    int error = entry->is_regular ? 0 : look_at(job);
    if (error) {
        end_unopened(worker, job, error);
    } else if (entry->is_regular || accept_regular(worker, job)) {
        bool asks = worker->refusals < NOATIME_PATIENCE || ++worker->refusals % NOATIME_PATIENCE == 0;
        queue_open(worker, job, asks ? OPEN_FLAGS | O_NOATIME : OPEN_FLAGS);
    }
}

/* Large files are begun one at a time, so that idle workers can steal the rest. Only MD5 gains from several
 * at once. */
static bool has_room_for_large(const struct worker *worker)
{
    bool uses_lanes = worker->setup->options.digests & DIGEST_BIT(DIGEST_MD5) && md5_best_kernel();
    return worker->large_incoming == 0 && worker->large < (uses_lanes ? MD5_LANES : 1);
}

static void on_open_failed(struct worker *worker, struct job *job)
{
    int error = job->open.error;
    if (error == EPERM && job->open.flags & O_NOATIME) {
        worker->refusals++;
        queue_open(worker, job, OPEN_FLAGS);
    } else if (error == EWOULDBLOCK && job->open.flags & O_NONBLOCK) {
        /* A file server holds a lease on it, and has now been asked to give that up. */
        queue_open(worker, job, OPEN_FLAGS & ~O_NONBLOCK);
    } else if (look_at(job) != 0 || accept_regular(worker, job)) {
        end_unopened(worker, job, error);
    }
}

static void on_opened(struct worker *worker, struct job *job)
{
    job->descriptor = job->open.opened;
    worker->refusals = job->open.flags & O_NOATIME ? 0 : worker->refusals;
    if (fstat(job->descriptor, &job->status) != 0) {
        end_unopened(worker, job, errno);
        return;
    }
    if (!accept_regular(worker, job)) {
        return;
    }
    if (job->record.size > worker->reading.whole_limit && !job->entry.is_large) {
        if (!has_room_for_large(worker)) {
            struct entry entry = job->entry;
            entry.is_large = true;
            walker_put_back(&worker->walker, &entry);
            retire(worker, job);
            return;
        }
        count_as_large(worker, job);
    }
    job->state = JOB_WAITING;
    job->next = NULL;
    *(worker->first_waiting ? &worker->last_waiting->next : &worker->first_waiting) = job;
    worker->last_waiting = job;
}

/* Starts a few reads. What is cached arrives at once, and should be used before more pushes it out of the
 * processor's cache. Returns whether more could start. */
static bool start_waiting(struct worker *worker)
{
    size_t started = 0;
    for (struct job *job; (job = worker->first_waiting); worker->first_waiting = job->next) {
        if (started >= BYTES_IN_A_BURST) {
            return true;
        }
        if (!stream_start(&job->stream, job->descriptor, job->record.size)) {
            break;
        }
        job->state = JOB_READING;
        started += job->stream.buffers_size;
    }
    return false;
}

/* Closes the file. If it has changed or failed, that becomes the outcome, and false is returned. */
static bool settle(struct worker *worker, struct job *job)
{
    bool is_sound = outcome_unless_unchanged(worker->context, job->descriptor, &job->status);
    if (is_sound && job->stream.source.error) {
        outcome_unreadable(worker->context, "read", job->stream.source.error);
        is_sound = false;
    }
    close_file(worker, job);
    if (!is_sound) {
        job->stream.source.error = ECANCELED; /* so that no digest is published */
        take_outcome(worker, job);
    }
    return is_sound;
}

/* They go ahead of the container's own record, which so tells that all of them are there. */
static void deliver_members(struct worker *worker, struct job *job)
{
    if (job->stream.source.error ||
        (job->descriptor >= 0 && !outcome_unless_unchanged(worker->context, job->descriptor, &job->status))) {
        unpacker_drop_members(worker->unpacker);
    }
    worker->member_target = job->entry.target;
    unpacker_deliver(worker->unpacker, worker->context, pipeline_deliver_member, worker);
}

static void examine_job(struct worker *worker, struct job *job)
{
    if (stream_is_detached(&job->stream) && !settle(worker, job)) {
        return;
    }
    if ((worker->setup->options.skip_examining && !worker->unpacker) || job->stream.source.error) {
        context_reset(worker->context);
    } else {
        worker->examined = job;
        publish(worker, job, WATCH_EXAMINING);
        if (worker->unpacker) {
            unpacker_examine(worker->unpacker, worker->context, &job->stream.source, &job->record);
        } else {
            examine(worker->context, &job->stream.source, job->record.name);
        }
        if (worker->setup->options.tools) {
            tools_apply(worker->setup->options.tools, worker->context,
                        (struct tool_subject){job->entry.directory->descriptor, job->record.name,
                                              &job->stream.source, worker->reading.steps});
        }
        publish(worker, job, WATCH_READING);
    }
    if (unpacker_has_members(worker->unpacker)) {
        deliver_members(worker, job);
    }
    take_outcome(worker, job);
}

static void advance(struct worker *worker, struct job *job)
{
    if (job->state == JOB_OPENING && !job->open.pending) {
        (job->open.error ? on_open_failed : on_opened)(worker, job);
        return;
    }
    if (job->state == JOB_READING && stream_is_ready(&job->stream)) {
        examine_job(worker, job);
        leave_incoming(worker, job);
        job->state = JOB_DRAINING;
    }
    if (job->state == JOB_DRAINING && stream_drain(&job->stream, &job->record.digests)) {
        if (job->descriptor >= 0 && !settle(worker, job)) {
            job->record.digests.present = 0;
        }
        pipeline_deliver(worker, &job->record, job->entry.target);
        retire(worker, job);
    }
}

/* Begins files in bursts, so that they share system calls. Returns false once the walk is over. */
static bool admit(struct worker *worker)
{
    if (worker->incoming > worker->depth / 2) {
        return true;
    }
    struct entry entry;
    while (worker->incoming < worker->depth && worker->active < worker->setup->file_limit &&
           has_room_for_large(worker)) {
        if (worker->active == 0) {
            worker->reading.backend->collect(worker->reading.backend, false); /* sends off the last closes */
        }
        if (!walker_next(&worker->walker, &entry, worker->active == 0)) {
            return worker->active > 0;
        }
        begin(worker, &entry);
    }
    return true;
}

void pipeline_run(struct worker *worker)
{
    struct backend *backend = worker->reading.backend;
    struct md5_lanes *lanes = &worker->reading.lanes;
    for (;;) {
        struct job *job = (struct job *)ready_take(&worker->ready);
        if (job) {
            advance(worker, job);
            continue;
        }
        if (lanes->count >= MD5_LANES) {
            md5_run(lanes);
            continue;
        }
        if (!admit(worker)) {
            return;
        }
        bool has_more = start_waiting(worker);
        if (worker->ready.first || backend->collect(backend, false) || has_more) {
            continue;
        }
        /* Nothing has arrived, so even half-empty lanes are better than waiting. */
        if (lanes->count) {
            md5_run(lanes);
        } else if (backend->pending) {
            backend->collect(backend, true);
        }
    }
}

void pipeline_abandon(struct worker *worker)
{
    struct backend *backend = worker->reading.backend;
    while (backend->pending) {
        backend->collect(backend, true); /* The kernel may still be writing to the buffers. */
    }
    for (size_t used = 0; used < worker->job_count; used++) {
        struct job *job = &worker->jobs[used];
        if (job->state == JOB_OPENING && job->open.name && !job->open.error) {
            job->descriptor = job->open.opened;
        }
        if (job->state != JOB_FREE) {
            close_file(worker, job);
            directory_release(job->entry.directory);
        }
    }
}
