#include "scanner/supervisor/round.h"

#include "scanner/engine/outcomes.h"
#include "scanner/supervisor/outbox.h"

#include <stdlib.h>

struct child {
    const struct round *round;
    struct key_table done;
    struct outbox *outbox;
};

static const struct trouble *trouble_in_round(const struct round *round, struct path_key key)
{
    const struct trouble *trouble = map_find(round->troubles, span_of(&key, sizeof key));
    return trouble && trouble->remedy == round->remedy ? trouble : NULL;
}

/* Whether the directory of that name may hold, at any depth, a file that this round is for. */
static bool leads_to_trouble(const struct round *round, struct span parent, struct span name)
{
    for (size_t index = 0; index < round->troubles->count; index++) {
        const struct trouble *trouble = map_value_at(round->troubles, index);
        struct span known =
            span_first(span_of(trouble->path.directory, WATCHED_PREFIX), trouble->path.directory_size);
        struct span rest = span_from(known, parent.size);
        if (trouble->remedy == round->remedy && trouble->path.directory_size > parent.size + name.size &&
            span_starts_with(known, span_first(parent, known.size)) &&
            span_starts_with(rest, span_first(name, rest.size))) {
            return true;
        }
    }
    return false;
}

static void send_culprit(const struct child *child, const struct trouble *trouble, struct record record,
                         size_t target)
{
    struct context *context = context_create(&child->round->supervisor->options.examine);
    struct buffer outcome = {0};
    outcome_failure(context, trouble->culprit.rule, trouble->culprit.message);
    record_take_outcome(&record, context, &outcome);
    outbox_send(child->outbox, trouble->path.key, (int64_t)target, &record);
    buffer_free(&outcome);
    context_destroy(context);
}

static bool select_entry(void *self, const struct directory *directory, const char *name, bool is_directory)
{
    const struct child *child = self;
    const struct round *round = child->round;
    const struct supervised *client = &round->supervisor->client;
    struct record entry = {.directory = directory->path,
                           .name = span_of_string(name),
                           .type = is_directory ? ENTRY_DIRECTORY : ENTRY_FILE};
    struct path_key key = path_key_of(entry.directory, entry.name);
    if (key_table_find(&child->done, key)) {
        return false;
    }
    if (round->remedy != REMEDY_NONE) {
        const struct trouble *trouble = trouble_in_round(round, key);
        if (trouble && round->remedy == REMEDY_UNOPENED) {
            send_culprit(child, trouble, entry, directory->target);
            return false;
        }
        return trouble || (is_directory && leads_to_trouble(round, entry.directory, entry.name));
    }
    int64_t note = 0;
    enum choice choice =
        client->choose ? client->choose(client->self, directory, name, is_directory, &note) : CHOICE_TAKE;
    if (choice == CHOICE_NOTE) {
        outbox_send(child->outbox, key, note, NULL);
    }
    return choice == CHOICE_TAKE;
}

static void deliver(void *self, const struct record *record, size_t target)
{
    const struct child *child = self;
    struct path_key key = path_key_of(record->directory, record->name);
    const struct trouble *trouble =
        child->round->remedy == REMEDY_HASH ? trouble_in_round(child->round, key) : NULL;
    if (trouble) {
        send_culprit(child, trouble, *record, target);
    } else if (!key_table_find(&child->done,
                               key)) { /* The top of a tree that cannot be listed is never selected. */
        outbox_send(child->outbox, key, (int64_t)target, record);
    }
}

int round_run(const struct round *round)
{
    const struct supervisor *supervisor = round->supervisor;
    struct child child = {.round = round, .outbox = outbox_start(round->pipe)};
    struct engine_options options = supervisor->options;
    options.jobs = round->jobs;
    options.watches = round->watches;
    options.feeder = &round->watches[round->jobs];
    options.one_at_a_time = round->remedy != REMEDY_NONE;
    options.skip_examining |= round->remedy == REMEDY_HASH;
    options.unpack &= round->remedy != REMEDY_HASH;
    struct engine *engine = NULL;
    if (!child.outbox || !key_log_load(&supervisor->done, &child.done) ||
        !(engine = engine_start(&options, (struct engine_client){
                                              .self = &child, .select = select_entry, .deliver = deliver}))) {
        return EXIT_FAILURE;
    }
    bool is_fed = supervisor->client.feed(supervisor->client.self, engine);
    engine_wait(engine);
    outbox_finish(child.outbox);
    return is_fed ? EXIT_SUCCESS : EXIT_FEED_FAILED;
}
