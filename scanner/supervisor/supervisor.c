#include "scanner/supervisor/supervisor.h"

#include "io/os/host.h"
#include "io/os/pipe.h"
#include "io/os/process.h"
#include "io/os/signals.h"
#include "scanner/supervisor/attempt.h"
#include "scanner/supervisor/child.h"

/* So many attempts in a row may fail with nothing learnt, before the fault is taken to be ours and not a
 * file's. */
#define FUTILE_ATTEMPT_LIMIT 3

/* Each costs another reading of its container, which past so many counts as fatal itself. */
#define FATAL_MEMBER_LIMIT 100

struct supervision {
    struct supervisor *supervisor;
    struct map retried_files;
    struct map fatal_members;
    struct rule_index rules;
    int signals;
    uint64_t earlier_bytes; /* read in the attempts before this one */
    size_t done_at_failure; /* files, when the last attempt failed */
    unsigned futile_attempts;
    struct attempt attempt;
    struct supervised_child child;
};

static int work(void *self, struct outbox *outbox)
{
    return attempt_run(&((const struct supervision *)self)->attempt, outbox);
}

static bool receive(void *self, struct message *message)
{
    struct supervision *run = self;
    const struct supervised *client = &run->supervisor->client;
    const void *body = message_body(message).data;
    if (message->kind == MESSAGE_RECORD) {
        struct record *record = message_take_record(message, &run->rules);
        if (!record) {
            return false;
        }
        key_log_add(&run->supervisor->done, message->key);
        client->deliver(client->self, record, (size_t)message->number);
    } else if (message->kind == MESSAGE_NOTE && client->note) {
        key_log_add(&run->supervisor->done, message->key);
        client->note(client->self, message->number);
    } else if (message->kind == MESSAGE_PART && client->outline) {
        const struct part_place *place = body;
        run->attempt.details_received++;
        client->outline(client->self, place->offset, place->size, (const char *)(place + 1));
    } else if (message->kind == MESSAGE_FRAME && client->frame_decoded) {
        run->attempt.details_received++;
        client->frame_decoded(client->self, body);
    } else {
        return false;
    }
    return true;
}

static uint64_t bytes_read(const struct supervision *run)
{
    uint64_t bytes = run->earlier_bytes;
    for (unsigned worker = 0; worker < run->attempt.jobs; worker++) {
        bytes += run->attempt.watches[worker].bytes_read;
    }
    return bytes;
}

static bool tick(void *self)
{
    const struct supervision *run = self;
    const struct supervised *client = &run->supervisor->client;
    return !client->tick || client->tick(client->self, bytes_read(run));
}

/* The file has failed by itself. If a member is the cause, its container is tried again, and goes past it. */
static void mark_fatal(struct supervision *run, struct retried_file *file, struct watched_member member,
                       enum watch_phase phase, enum child_ending ending)
{
    struct fatal_file finding = child_finding(&run->child, ending, phase);
    bool was_examined = phase == WATCH_EXAMINING && file->retry == RETRY_ALONE;
    if (was_examined && member.is_in_hand && file->fatal_members++ < FATAL_MEMBER_LIMIT) {
        struct fatal_file *fatal = map_get(&run->fatal_members, span_of(&member.key, sizeof member.key));
        *fatal = finding;
    } else {
        file->retry = was_examined ? RETRY_HASH : RETRY_UNOPENED;
        file->finding = finding;
    }
}

/* Notes what a worker had in hand. Returns whether a file has proved to be the cause. */
static bool plan_retries(struct supervision *run, const struct watch *watch, enum child_ending ending)
{
    /* A worker that stalls in a parser or a listing is not waiting for its other files. */
    bool stalled_in_one = ending == CHILD_STALLED && child_is_in_phase(watch, WATCH_EXAMINING);
    enum watch_phase least = stalled_in_one ? WATCH_EXAMINING : WATCH_READING;
    bool has_found_cause = false;
    for (const struct watch_slot *slot = watch->slots; slot < watch->slots + COUNT_OF(watch->slots); slot++) {
        int phase = slot->phase;
        if (phase < (int)least || phase > WATCH_LISTING) {
            continue;
        }
        struct retried_file *file =
            map_get(&run->retried_files, span_of(&slot->path.key, sizeof slot->path.key));
        file->path = slot->path;
        if (file->retry == RETRY_NONE) {
            file->retry = RETRY_ALONE;
        } else if (file->retry == run->attempt.retry && file->retry != RETRY_UNOPENED) {
            mark_fatal(run, file, watch->member, (enum watch_phase)phase, ending);
            has_found_cause = true;
        }
    }
    return has_found_cause;
}

/* Returns false after an error. */
static bool recover(struct supervision *run, enum child_ending ending)
{
    struct supervisor *supervisor = run->supervisor;
    const struct attempt *attempt = &run->attempt;
    if (ending == CHILD_STALLED && run->child.stalled_watch == attempt->jobs) {
        /* What lies behind the path is unknown, so no record can stand for it. */
        const struct watched_path *path = &attempt->watches[attempt->jobs].slots[0].path;
        return messages_fail(supervisor->messages, "looking up %.*s made no progress for %s s",
                             (int)min_u64(path->directory_size, WATCHED_PREFIX),
                             (const char *)path->directory, GROUPED((uint64_t)supervisor->timeout));
    }
    bool has_advanced = key_log_count(&supervisor->done) > run->done_at_failure;
    run->done_at_failure = key_log_count(&supervisor->done);
    for (unsigned worker = 0; worker < attempt->jobs; worker++) {
        if (ending == CHILD_CRASHED || worker == run->child.stalled_watch) {
            has_advanced |= plan_retries(run, &attempt->watches[worker], ending);
        }
    }
    run->futile_attempts = has_advanced ? 0 : run->futile_attempts + 1;
    if (run->futile_attempts == FUTILE_ATTEMPT_LIMIT) {
        return messages_fail(supervisor->messages, "the scanning process keeps failing, on no one file: %s",
                             ending == CHILD_STALLED ? "it makes no progress" : run->child.cause);
    }
    return true;
}

/* After an attempt that has finished, its files are dealt with. Then the gravest that are left come first. */
static enum retry next_retry(struct supervision *run, enum child_ending ending)
{
    enum retry next = RETRY_NONE;
    for (size_t index = 0; index < run->retried_files.count; index++) {
        struct retried_file *file = map_value_at(&run->retried_files, index);
        if (ending == CHILD_FINISHED && file->retry == run->attempt.retry) {
            file->retry = RETRY_NONE;
        }
        next = file->retry > next ? file->retry : next;
    }
    if (next == RETRY_NONE) {
        map_clear(&run->retried_files);
        map_clear(&run->fatal_members);
    }
    return next;
}

static unsigned jobs_for(const struct attempt *attempt)
{
    if (attempt->retry != RETRY_NONE) {
        return 1;
    }
    return attempt->supervisor->options.jobs ? attempt->supervisor->options.jobs : host_cpu_count();
}

static enum outbox_mode mode_for(const struct attempt *attempt)
{
    if (attempt->retry != RETRY_NONE) {
        return OUTBOX_AT_ONCE;
    }
    return attempt->supervisor->options.in_calling_thread ? OUTBOX_BUFFERED : OUTBOX_QUEUED;
}

static enum child_ending make_attempt(struct supervision *run)
{
    struct supervisor *supervisor = run->supervisor;
    struct attempt *attempt = &run->attempt;
    attempt->jobs = jobs_for(attempt);
    size_t watches_size = (attempt->jobs + 1) * sizeof(struct watch);
    attempt->watches = process_shared_memory(watches_size);
    if (attempt->retry != RETRY_NONE) {
        attempt->watches[0].fatal_members = &run->fatal_members;
    }
    run->child = (struct supervised_child){
        .self = run,
        .work = work,
        .receive = receive,
        .tick = tick,
        .messages = supervisor->messages,
        .mode = mode_for(attempt),
        .watches = attempt->watches,
        .watch_count = attempt->jobs + 1,
        .timeout = supervisor->timeout,
        .signals = run->signals,
        .private_descriptor = supervisor->private_descriptor,
    };
    enum child_ending ending = child_run(&run->child);
    supervisor->signal = run->child.signal;
    if ((ending == CHILD_CRASHED || ending == CHILD_STALLED) && !recover(run, ending)) {
        ending = CHILD_STOPPED;
    }
    run->earlier_bytes = bytes_read(run);
    process_shared_memory_free(attempt->watches, watches_size);
    return ending;
}

bool supervisor_run(struct supervisor *supervisor)
{
    struct supervision run = {
        .supervisor = supervisor,
        .retried_files.value_size = sizeof(struct retried_file),
        .fatal_members.value_size = sizeof(struct fatal_file),
        .rules.loaded = supervisor->options.examine.loaded,
        .signals = supervisor->catches_signals ? signals_catch_stop() : -1,
        .attempt = {.supervisor = supervisor, .retried_files = &run.retried_files},
    };
    enum child_ending ending = make_attempt(&run);
    while (ending != CHILD_STOPPED && (ending != CHILD_FINISHED || run.attempt.retry != RETRY_NONE)) {
        run.attempt.retry = next_retry(&run, ending);
        ending = make_attempt(&run);
    }
    pipe_close(run.signals);
    map_clear(&run.retried_files);
    map_clear(&run.fatal_members);
    rule_index_free(&run.rules);
    key_log_free(&supervisor->done);
    return ending == CHILD_FINISHED;
}
