#include "scanner/jobs/scan/rolling.h"

#include "io/os/clock.h"
#include "io/os/process.h"
#include "report/store/ledger/collections.h"
#include "report/store/ledger/schedule.h"
#include "report/store/store.h"

#include <math.h>

struct awaited_file {
    atomic_flag is_claimed;
    atomic_bool is_set;
    struct path_key key;
};

/* Each file is added a few files late, by when the memory of its slot has been fetched. */
struct known_loader {
    struct key_table *known;
    struct key_slot late[8];
    size_t count;
};

static void add_oldest(struct known_loader *loader)
{
    const struct key_slot *oldest = &loader->late[loader->count++ % COUNT_OF(loader->late)];
    if (oldest->value) {
        key_table_add(loader->known, oldest->key, oldest->value);
    }
}

/* A value of `known` is the file's state, or its negative if the file is in doubt. */
static void add_known(void *self, const struct scheduled_file *file)
{
    struct known_loader *loader = self;
    struct key_slot *slot = &loader->late[loader->count % COUNT_OF(loader->late)];
    add_oldest(loader);
    *slot = (struct key_slot){path_key_of(file->directory, file->name),
                              file->is_in_doubt ? -file->state : file->state};
    key_table_prefetch(loader->known, slot->key);
}

void rolling_begin(struct rolling *rolling, const struct scan_setup *setup, struct recorder *recorder,
                   double started)
{
    struct database *database = recorder->database;
    int64_t collection = collection_of_scan(database, recorder->scan);
    struct schedule_size size = schedule_size(database, collection);
    double window = setup->request->window_seconds;
    *rolling = (struct rolling){
        .setup = setup,
        .recorder = recorder,
        .deadline = window > 0 ? started + window : 0,
        .last_state = size.last_state,
        .met = process_shared_memory((size_t)size.last_state + 1),
        .awaited = process_shared_memory(sizeof(struct awaited_file)),
    };
    holding_init(&rolling->list);
    key_table_init(&rolling->known, size.files);
    struct known_loader loader = {.known = &rolling->known};
    schedule_each(database, collection, add_known, &loader);
    for (size_t left = COUNT_OF(loader.late); left; left--) {
        add_oldest(&loader);
    }
}

void rolling_free(struct rolling *rolling)
{
    if (rolling->setup) {
        key_table_free(&rolling->known);
        holding_free(&rolling->list);
        process_shared_memory_free(rolling->met, (size_t)rolling->last_state + 1);
        process_shared_memory_free(rolling->awaited, sizeof(struct awaited_file));
    }
}

static void await_if_first(struct awaited_file *awaited, struct path_key key)
{
    if (!awaited->is_set && !atomic_flag_test_and_set(&awaited->is_claimed)) {
        awaited->key = key;
        awaited->is_set = true;
    }
}

bool rolling_takes(const struct rolling *rolling, struct span directory, struct span name)
{
    if (rolling->is_reading_list) {
        return true;
    }
    struct path_key key = path_key_of(directory, name);
    const int64_t *state = key_table_find(&rolling->known, key);
    if (!state) {
        await_if_first(rolling->awaited, key);
    } else if (*state > 0) {
        atomic_store_explicit(&rolling->met[*state], 1, memory_order_relaxed);
    }
    return !state || *state < 0;
}

void rolling_note(struct rolling *rolling, const struct record *record)
{
    if (rolling->deadline > 0 && !rolling->has_arrived && rolling->awaited->is_set) {
        rolling->has_arrived =
            path_key_equals(rolling->awaited->key, path_key_of(record->directory, record->name));
    }
}

bool rolling_goes_on(struct rolling *rolling)
{
    if (rolling->deadline == 0) {
        return true;
    }
    /* A night that has read nothing goes on, or the audit would never get anywhere. */
    bool is_waiting = rolling->awaited->is_set ? !rolling->has_arrived : rolling->recorder->files == 0;
    rolling->is_out_of_time = clock_seconds() >= rolling->deadline && !is_waiting;
    return !rolling->is_out_of_time;
}

static void pass_over_what_was_met(const struct rolling *rolling)
{
    int64_t first = 0;
    for (int64_t state = 1; state <= rolling->last_state + 1; state++) {
        bool is_met =
            state <= rolling->last_state && atomic_load_explicit(&rolling->met[state], memory_order_relaxed);
        if (is_met && !first) {
            first = state;
        } else if (!is_met && first) {
            store_pass_over(rolling->recorder->store, first, state - 1);
            first = 0;
        }
    }
}

static void add_to_list(void *self, const struct scheduled_file *file)
{
    struct rolling *rolling = self;
    await_if_first(rolling->awaited, path_key_of(file->directory, file->name));
    const struct span parts[] = {buffer_span(&rolling->setup->scope.root), file->directory, file->name,
                                 SPAN("\0")};
    for (size_t index = 0; index < COUNT_OF(parts); index++) {
        holding_add(&rolling->list, parts[index]);
    }
}

bool rolling_plan_list(struct rolling *rolling)
{
    const struct recorder *recorder = rolling->recorder;
    pass_over_what_was_met(rolling);
    store_flush(recorder->store);
    key_table_free(&rolling->known);

    /* What a resumed scan has already verified counts toward its share. */
    struct schedule_progress progress = schedule_progress(recorder->database, recorder->scan);
    uint64_t limit = progress.waiting;
    double percent = rolling->setup->request->oldest_percent;
    if (percent > 0) {
        uint64_t share = (uint64_t)ceil((double)(progress.waiting + progress.verified) * percent / 100);
        limit = share - min_u64(share, progress.verified);
    }
    *rolling->awaited = (struct awaited_file){.is_claimed = ATOMIC_FLAG_INIT};
    rolling->has_arrived = false;
    rolling->is_reading_list = true;
    schedule_each_waiting(recorder->database, recorder->scan, limit, add_to_list, rolling);
    return holding_size(&rolling->list) > 0;
}
