#include "scanner/engine/pipeline.h"

#include "io/os/clock.h"
#include "scanner/engine/examination.h"
#include "scanner/engine/members/unpacker.h"
#include "scanner/engine/outcomes.h"

#include <errno.h>

#define BYTES_IN_A_BURST (256 * KIB)

/* Another large file is begun beside one whose parser has got so far, at so many bytes a second. With a
 * slower one, the worker would only keep work from the others. */
#define QUICK_PARSER_PROOF (2 * MIB)
#define QUICK_PARSER_RATE 1.5e9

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

static void publish(struct worker *worker, const struct open_file *file, enum watch_phase phase)
{
    watch_enter(worker->walker.watch, (size_t)(file - worker->files), phase);
}

static void take_outcome(struct worker *worker, struct open_file *file)
{
    record_take_outcome(&file->record, worker->context, &file->outcome);
}

static void close_file(struct worker *worker, struct open_file *file)
{
    if (file->descriptor >= 0) {
        worker->group.backend->close(worker->group.backend, file->descriptor);
        file->descriptor = -1;
    }
}

static void leave_incoming(struct worker *worker, struct open_file *file)
{
    if (file->is_incoming) {
        file->is_incoming = false;
        worker->incoming--;
        worker->large_incoming -= file->entry.is_large;
    }
}

static void retire(struct worker *worker, struct open_file *file)
{
    leave_incoming(worker, file);
    close_file(worker, file);
    directory_release(file->entry.directory);
    worker->large -= file->entry.is_large;
    worker->active--;
    publish(worker, file, WATCH_FREE);
    file->state = FILE_IS_FREE;
    file->next = worker->free_files;
    worker->free_files = file;
}

/* Delivers the outcome that the context holds, for a file that will not be read. */
static void end_unread(struct worker *worker, struct open_file *file)
{
    take_outcome(worker, file);
    pipeline_deliver(worker, &file->record, file->entry.target);
    retire(worker, file);
}

static void end_unopened(struct worker *worker, struct open_file *file, int error)
{
    outcome_unreadable(worker->context, "open", error);
    end_unread(worker, file);
}

/* Takes in file->status. Returns false, having ended the file, unless that is a regular file's. */
static bool accept_regular(struct worker *worker, struct open_file *file)
{
    record_take_status(&file->record, &file->status);
    if (file->status.type == FILE_TYPE_DIRECTORY) {
        end_unopened(worker, file, EISDIR);
    } else if (file->status.type != FILE_TYPE_REGULAR) {
        outcome_not_regular(worker->context, file->entry.directory->descriptor, file->entry.name,
                            &file->status);
        end_unread(worker, file);
    }
    return file->state != FILE_IS_FREE;
}

static int look_at(struct open_file *file)
{
    return directory_stat(file->entry.directory, file->entry.name, &file->status);
}

static struct open_file *take_free_file(struct worker *worker)
{
    struct open_file *file = worker->free_files;
    if (file) {
        worker->free_files = file->next;
        return file;
    }
    file = &worker->files[worker->file_count];
    *file = (struct open_file){.waker.queue = &worker->ready};
    stream_init(&file->stream, &worker->group, &file->waker);
    worker->file_count++;
    return file;
}

static void count_as_large(struct worker *worker, struct open_file *file)
{
    file->entry.is_large = true;
    worker->large++;
    worker->large_incoming++;
    walker_set_aside(&worker->walker);
}

static void begin(struct worker *worker, const struct walk_entry *entry)
{
    struct open_file *file = take_free_file(worker);
    file->name.size = 0;
    buffer_add_string(&file->name, entry->name);
    file->entry = *entry;
    file->entry.name = buffer_string(&file->name);
    file->state = FILE_IS_OPENING;
    file->descriptor = -1;
    file->open.name = NULL;
    file->record = (struct record){.directory = directory_hold(entry->directory)->path,
                                   .name = buffer_span(&file->name)};
    watch_begin(worker->walker.watch, (size_t)(file - worker->files), file->record.directory,
                file->record.name, WATCH_READING);
    worker->active++;
    file->is_incoming = true;
    worker->incoming++;
    if (entry->is_large) {
        count_as_large(worker, file);
    }

    int error = entry->is_regular ? 0 : look_at(file);
    if (error) {
        end_unopened(worker, file, error);
    } else if (entry->is_regular || accept_regular(worker, file)) {
        backend_queue_open(worker->group.backend, &file->open, entry->directory->descriptor, file->entry.name,
                           &file->waker);
    }
}

/* Large files are begun one at a time, so that idle workers can steal the rest. Only the lanes gain from
 * several at once. */
static bool has_room_for_large(const struct worker *worker)
{
    return worker->large_incoming == 0 && worker->large < digest_lanes_capacity(&worker->group.lanes);
}

static void on_open_failed(struct worker *worker, struct open_file *file)
{
    if (look_at(file) != 0 || accept_regular(worker, file)) {
        end_unopened(worker, file, file->open.error);
    }
}

static void on_opened(struct worker *worker, struct open_file *file)
{
    file->descriptor = file->open.opened;
    int error = file_status_of(file->descriptor, &file->status);
    if (error) {
        end_unopened(worker, file, error);
        return;
    }
    if (!accept_regular(worker, file)) {
        return;
    }
    if (file->record.size > worker->group.whole_limit && !file->entry.is_large) {
        if (!has_room_for_large(worker)) {
            struct walk_entry entry = file->entry;
            entry.is_large = true;
            walker_put_back(&worker->walker, &entry);
            retire(worker, file);
            return;
        }
        count_as_large(worker, file);
    }
    file->state = FILE_IS_WAITING;
    file->next = NULL;
    if (worker->first_waiting) {
        worker->last_waiting->next = file;
    } else {
        worker->first_waiting = file;
    }
    worker->last_waiting = file;
}

/* Starts a few reads. What is cached arrives at once, and should be used before more pushes it out of the
 * processor's cache. Returns whether more could start. */
static bool start_waiting(struct worker *worker)
{
    size_t started = 0;
    for (struct open_file *file; (file = worker->first_waiting); worker->first_waiting = file->next) {
        if (started >= BYTES_IN_A_BURST) {
            return true;
        }
        if (!stream_start(&file->stream, file->descriptor, file->record.size)) {
            break;
        }
        file->state = FILE_IS_READING;
        started += file->stream.buffers_size;
    }
    return false;
}

/* Closes the file. If it has changed or failed, that becomes the outcome, and false is returned. */
static bool settle(struct worker *worker, struct open_file *file)
{
    bool is_sound = outcome_unless_unchanged(worker->context, file->descriptor, &file->status);
    if (is_sound && file->stream.source.error) {
        outcome_unreadable(worker->context, "read", file->stream.source.error);
        is_sound = false;
    }
    close_file(worker, file);
    if (!is_sound) {
        file->stream.source.error = ECANCELED; /* so that no digest is published */
        take_outcome(worker, file);
    }
    return is_sound;
}

/* They go ahead of the container's own record, which so tells that all of them are there. */
static void deliver_members(struct worker *worker, struct open_file *file)
{
    if (file->stream.source.error ||
        (file->descriptor >= 0 &&
         !outcome_unless_unchanged(worker->context, file->descriptor, &file->status))) {
        unpacker_drop_members(worker->unpacker);
    }
    worker->member_target = file->entry.target;
    unpacker_deliver(worker->unpacker, worker->context, pipeline_deliver_member, worker);
}

static void examine_file(struct worker *worker, struct open_file *file, struct context *context)
{
    struct examination examination = {
        .options = &worker->setup->options,
        .context = context,
        .unpacker = worker->unpacker,
        .directory = file->entry.directory->descriptor,
        .steps = worker->group.steps,
        .watch = worker->walker.watch,
        .slot = (size_t)(file - worker->files),
    };
    examine_bytes(&examination, &file->stream.source, &file->record);
    if (unpacker_has_members(worker->unpacker)) {
        deliver_members(worker, file);
    }
    record_take_outcome(&file->record, context, &file->outcome);
}

static void examine_in_turns(void *self)
{
    struct pausing_parser *parser = self;
    examine_file(parser->worker, parser->file, parser->context);
}

static void pause_parser(void *self)
{
    struct pausing_parser *parser = self;
    publish(parser->worker, parser->file, WATCH_READING);
    turn_taker_pause(&parser->turns);
    publish(parser->worker, parser->file, WATCH_EXAMINING);
}

/* Returns whether the file has got a parser that can pause. */
static bool assign_parser(struct worker *worker, struct open_file *file)
{
    struct pausing_parser *parser = worker->parsers;
    while (parser < worker->parsers + PAUSED_PARSER_LIMIT && parser->file) {
        parser++;
    }
    if (parser == worker->parsers + PAUSED_PARSER_LIMIT ||
        !turn_taker_assign(&parser->turns, examine_in_turns, parser)) {
        return false;
    }
    if (!parser->context) {
        parser->worker = worker;
        parser->context = context_create(&worker->setup->options.examine);
        parser->context->host = worker->context->host;
        parser->window = (struct stream_window){.pause = pause_parser, .self = parser};
    }
    parser->file = file;
    parser->seconds = 0;
    file->parser = parser;
    stream_use_window(&file->stream, &parser->window);
    return true;
}

/* Lets the file's parser run until it returns, or needs a chunk that is not there yet. */
static void resume_parser(struct worker *worker, struct open_file *file)
{
    struct pausing_parser *parser = file->parser;
    worker->examined = file;
    do {
        double before = clock_seconds();
        if (turn_taker_run(&parser->turns)) {
            parser->file = NULL;
            file->state = FILE_IS_DRAINING;
            return;
        }
        parser->seconds += clock_seconds() - before;
    } while (stream_move_on(&file->stream));
    uint64_t parsed = file->stream.queued_size - worker->group.chunk_size;
    if (parsed >= QUICK_PARSER_PROOF && (double)parsed >= parser->seconds * QUICK_PARSER_RATE) {
        leave_incoming(worker, file);
    }
}

static void take_first_chunk(struct worker *worker, struct open_file *file)
{
    file->state = FILE_IS_DRAINING;
    if (stream_is_detached(&file->stream) && !settle(worker, file)) {
        return;
    }
    if (file->entry.is_large && worker->may_pause_parsers && assign_parser(worker, file)) {
        file->state = FILE_IS_PARSED;
        resume_parser(worker, file);
    } else {
        worker->examined = file;
        examine_file(worker, file, worker->context);
    }
}

static void advance(struct worker *worker, struct open_file *file)
{
    if (file->state == FILE_IS_OPENING && !file->open.pending) {
        if (file->open.error) {
            on_open_failed(worker, file);
        } else {
            on_opened(worker, file);
        }
        return;
    }
    if (file->state == FILE_IS_READING && stream_is_ready(&file->stream)) {
        take_first_chunk(worker, file);
    } else if (file->state == FILE_IS_PARSED && stream_move_on(&file->stream)) {
        resume_parser(worker, file);
    }
    if (file->state != FILE_IS_DRAINING) {
        return;
    }
    leave_incoming(worker, file);
    if (stream_drain(&file->stream, &file->record.digests)) {
        if (file->descriptor >= 0 && !settle(worker, file)) {
            file->record.digests.present = 0;
        }
        pipeline_deliver(worker, &file->record, file->entry.target);
        retire(worker, file);
    }
}

/* Begins files in bursts, so that they share system calls. Returns false once the walk is over. */
static bool admit(struct worker *worker)
{
    if (worker->incoming > worker->depth / 2) {
        return true;
    }
    struct walk_entry entry;
    while (worker->incoming < worker->depth && worker->active < worker->setup->file_limit &&
           has_room_for_large(worker)) {
        if (worker->active == 0) {
            worker->group.backend->collect(worker->group.backend, false); /* sends off the last closes */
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
    struct backend *backend = worker->group.backend;
    struct digest_lanes *lanes = &worker->group.lanes;
    for (;;) {
        struct open_file *file = (struct open_file *)ready_take(&worker->ready);
        if (file) {
            advance(worker, file);
            continue;
        }
        if (digest_lanes_run_full(lanes)) {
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
        if (!digest_lanes_run(lanes) && backend->pending) {
            backend->collect(backend, true);
        }
    }
}

void pipeline_abandon(struct worker *worker)
{
    struct backend *backend = worker->group.backend;
    while (backend->pending) {
        backend->collect(backend, true); /* The kernel may still be writing to the buffers. */
    }
    for (size_t used = 0; used < worker->file_count; used++) {
        struct open_file *file = &worker->files[used];
        if (file->state == FILE_IS_OPENING && file->open.name && !file->open.error) {
            file->descriptor = file->open.opened;
        }
        if (file->state != FILE_IS_FREE) {
            close_file(worker, file);
            directory_release(file->entry.directory);
        }
    }
}
