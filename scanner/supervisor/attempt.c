#include "scanner/supervisor/attempt.h"

#include "scanner/engine/origin_task.h"
#include "scanner/engine/outcomes.h"
#include "scanner/supervisor/child.h"

#include <stdlib.h>

struct running_attempt {
    const struct attempt *attempt;
    struct key_table done;
    struct outbox *outbox;
    uint64_t details_seen;
};

/* NULL unless this attempt is to retry that file. */
static const struct retried_file *find_retried(const struct attempt *attempt, struct path_key key)
{
    const struct retried_file *file = map_find(attempt->retried_files, span_of(&key, sizeof key));
    return file && file->retry == attempt->retry ? file : NULL;
}

/* Whether the directory of that name may hold, at any depth, a file that this attempt is to retry. */
static bool leads_to_retried(const struct attempt *attempt, struct span parent, struct span name)
{
    for (size_t index = 0; index < attempt->retried_files->count; index++) {
        const struct retried_file *file = map_value_at(attempt->retried_files, index);
        struct span known =
            span_first(span_of(file->path.directory, WATCHED_PREFIX), file->path.directory_size);
        struct span rest = span_from(known, parent.size);
        if (file->retry == attempt->retry && file->path.directory_size > parent.size + name.size &&
            span_starts_with(known, span_first(parent, known.size)) &&
            span_starts_with(rest, span_first(name, rest.size))) {
            return true;
        }
    }
    return false;
}

static void send_fatal(const struct running_attempt *running, const struct retried_file *file,
                       struct record record, size_t target)
{
    struct context *context = context_create(&running->attempt->supervisor->options.examine);
    struct buffer outcome = {0};
    outcome_failure(context, file->finding.rule, file->finding.message);
    record_take_outcome(&record, context, &outcome);
    outbox_send_result(running->outbox, file->path.key, (int64_t)target, &record);
    buffer_free(&outcome);
    context_destroy(context);
}

static bool select_entry(void *self, const struct directory *directory, const char *name, bool is_directory)
{
    const struct running_attempt *running = self;
    const struct attempt *attempt = running->attempt;
    const struct supervised *client = &attempt->supervisor->client;
    struct record entry = {.directory = directory->path,
                           .name = span_of_string(name),
                           .type = is_directory ? ENTRY_DIRECTORY : ENTRY_FILE};
    struct path_key key = path_key_of(entry.directory, entry.name);
    if (key_table_find(&running->done, key)) {
        return false;
    }
    if (attempt->retry != RETRY_NONE) {
        const struct retried_file *file = find_retried(attempt, key);
        if (file && attempt->retry == RETRY_UNOPENED) {
            send_fatal(running, file, entry, directory->target);
            return false;
        }
        return file || (is_directory && leads_to_retried(attempt, entry.directory, entry.name));
    }
    int64_t note = 0;
    enum choice choice =
        client->choose ? client->choose(client->self, directory, name, is_directory, &note) : CHOICE_TAKE;
    if (choice == CHOICE_NOTE) {
        outbox_send_result(running->outbox, key, note, NULL);
    }
    return choice == CHOICE_TAKE;
}

static void deliver(void *self, const struct record *record, size_t target)
{
    const struct running_attempt *running = self;
    struct path_key key = path_key_of(record->directory, record->name);
    const struct retried_file *file =
        running->attempt->retry == RETRY_HASH ? find_retried(running->attempt, key) : NULL;
    if (file) {
        send_fatal(running, file, *record, target);
    } else if (!key_table_find(&running->done, key)) {
        /* The top of a tree that cannot be listed is never selected, so it may come again. */
        outbox_send_result(running->outbox, key, (int64_t)target, record);
    }
}

static void send_detail(struct running_attempt *running, enum message_kind kind, struct span start,
                        struct span rest)
{
    if (++running->details_seen > running->attempt->details_received) {
        outbox_send(running->outbox, kind, start, rest);
    }
}

static void send_part(void *self, uint64_t offset, uint64_t size, const char *name)
{
    struct part_place place = {offset, size};
    send_detail(self, MESSAGE_PART, span_of(&place, sizeof place), span_of(name, strlen(name) + 1));
}

static void send_frame(void *self, const struct decoded_frame *frame)
{
    send_detail(self, MESSAGE_FRAME, span_of(frame, sizeof *frame), SPAN(""));
}

static struct engine_options options_for(const struct attempt *attempt)
{
    struct engine_options options = attempt->supervisor->options;
    options.jobs = attempt->jobs;
    options.watches = attempt->watches;
    options.feeder = &attempt->watches[attempt->jobs];
    if (attempt->retry != RETRY_NONE) {
        options.one_at_a_time = true;
        options.in_calling_thread = false; /* A worker's stack has its size whatever the user's limit is. */
    }
    if (attempt->retry == RETRY_HASH) {
        options.skip_examining = true;
        options.unpack = false;
    }
    return options;
}

int attempt_run(const struct attempt *attempt, struct outbox *outbox)
{
    const struct supervisor *supervisor = attempt->supervisor;
    struct running_attempt running = {.attempt = attempt, .outbox = outbox};
    if (!key_log_load(&supervisor->done, &running.done)) {
        return EXIT_FAILURE;
    }
    struct engine_options options = options_for(attempt);
    struct engine *engine =
        engine_start(&options, (struct engine_client){
                                   .self = &running,
                                   .select = select_entry,
                                   .deliver = deliver,
                                   .outline = supervisor->client.outline ? send_part : NULL,
                                   .frame_decoded = supervisor->client.frame_decoded ? send_frame : NULL,
                               });
    if (!engine) {
        return EXIT_FAILURE;
    }
    bool is_fed = true;
    if (supervisor->only_path) {
        engine_add(engine,
                   (struct target){.path = supervisor->only_path, .shown_path = supervisor->only_path});
    } else {
        is_fed = supervisor->client.feed(supervisor->client.self, engine);
    }
    engine_wait(engine);
    if (engine_failure(engine)) {
        is_fed = messages_fail(supervisor->messages, "%s", engine_failure(engine));
    }
    return is_fed ? EXIT_SUCCESS : EXIT_CHILD_GAVE_UP;
}
