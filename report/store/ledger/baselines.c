#include "report/store/ledger/baselines.h"

#include "report/store/directories.h"
#include "report/store/ledger/occasion.h"
#include "report/store/store.h"

#include <stdlib.h>

struct baselines {
    struct occasion occasion;
    enum baselines_step step;
    struct store *store;
    bool has_kept;

    /* Consecutive states that are yet to be given their entries. */
    int64_t first_new;
    int64_t new_count;
};

struct baselines *baselines_open(struct database *database, int64_t collection, struct span name,
                                 struct span identity)
{
    struct baselines *baselines = must_allocate(sizeof *baselines);
    sqlite3_stmt *row = DATABASE_QUERY(
        database, "SELECT id, is_finished FROM occasion WHERE collection = ?1 AND manifest = ?2", collection);
    bind_bytes(row, 2, identity);
    int64_t id = 0;
    while (database_step(database, row)) {
        id = sqlite3_column_int64(row, 0);
        baselines->step = sqlite3_column_int(row, 1) ? BASELINES_DONE : BASELINES_TO_COMPARE;
    }
    if (!id) {
        id = occasion_insert(database, &(struct occasion_description){
                                           .collection = collection, .note = name, .manifest = identity});
    }
    occasion_load(&baselines->occasion, database, id);
    baselines->store = store_open(database, 0, false);
    return baselines;
}

enum baselines_step baselines_step(const struct baselines *baselines)
{
    return baselines->step;
}

static struct record record_of(const struct listed_baseline *listed)
{
    struct record record = {
        .directory = path_directory(listed->path),
        .size = listed->has_size ? listed->size : (uint64_t)UNKNOWN_SIZE,
        .status = STATUS_UNCHECKED,
        .kind.parts = {"", "", "", "", "", "", "[]"},
        .properties = SPAN("{}"),
        .digests = listed->digests,
    };
    record.name = span_from(listed->path, record.directory.size);
    record.digests.present &= ~DIGEST_BIT(DIGEST_XXH3);
    return record;
}

static bool find_entry(const struct occasion *occasion, const struct record *record,
                       struct ledger_entry *entry)
{
    struct database *database = occasion->database;
    sqlite3_stmt *query = DATABASE_QUERY(
        database,
        "SELECT s.id FROM state s WHERE directory = ?2 AND name = ?4 AND type != ?3 AND " SQL_IN_LEDGER,
        occasion->entries.collection, directory_find(database, record->directory), ENTRY_DIRECTORY);
    bind_bytes(query, 4, record->name);
    return entries_get(&occasion->entries, database_integer(database, query), entry);
}

static void write_new_files(struct baselines *baselines)
{
    if (baselines->new_count) {
        occasion_add_files(&baselines->occasion,
                           (struct ledger_entry){.state = baselines->first_new, .origin = ORIGIN_MANIFEST},
                           baselines->new_count);
        baselines->new_count = 0;
    }
}

static void set_for_new_path(struct baselines *baselines, const struct record *record)
{
    int64_t state = store_add_outside_scan(baselines->store, record);
    if (state != baselines->first_new + baselines->new_count) {
        write_new_files(baselines);
    }
    baselines->first_new = baselines->new_count++ ? baselines->first_new : state;
}

/* For a file that was met, but never could be read. */
static void set_for_unread_file(struct baselines *baselines, const struct record *record,
                                struct ledger_entry *entry)
{
    int64_t unread = entry->state;
    entry->state = store_add_outside_scan(baselines->store, record);
    entry->baseline = entry->state;
    entry->origin = ORIGIN_MANIFEST;
    entry->based = baselines->occasion.id;
    occasion_record(&baselines->occasion, EVENT_ADDED, &(struct ledger_entry){.file = entry->file},
                    entry->state);
    entries_replace(&baselines->occasion.entries, unread, entry);
}

static enum baseline_outcome compare(struct baselines *baselines, const struct record *record,
                                     struct ledger_entry *entry)
{
    const struct occasion *occasion = &baselines->occasion;
    struct content listed = {.size = (int64_t)record->size, .digests = record->digests};
    struct content baseline;
    content_load(occasion->database, entry->baseline, &baseline);
    if (!contents_can_be_compared(&listed, &baseline) && !(entry->alarms & ALARMS_OF_DAMAGE)) {
        content_load(occasion->database, entry->state, &baseline); /* the same content, with other digests */
    }
    if (!contents_can_be_compared(&listed, &baseline)) {
        return BASELINE_UNCOMPARED;
    }
    if (contents_agree(&listed, &baseline)) {
        return BASELINE_KEPT;
    }
    occasion_record(occasion, EVENT_DISPUTED, entry, store_add_outside_scan(baselines->store, record));
    occasion_raise(occasion, entry, EVENT_DISPUTED);
    entries_replace(&occasion->entries, entry->state, entry);
    return BASELINE_DISPUTED;
}

enum baseline_outcome baselines_take(struct baselines *baselines, const struct listed_baseline *listed)
{
    struct record record = record_of(listed);
    struct ledger_entry entry;
    bool has_entry = find_entry(&baselines->occasion, &record, &entry);
    if (has_entry && entry.baseline && entry.based != baselines->occasion.id) {
        baselines->has_kept = true;
        return baselines->step == BASELINES_TO_COMPARE ? compare(baselines, &record, &entry) : BASELINE_KEPT;
    }
    if (baselines->step == BASELINES_TO_SET && has_entry) {
        set_for_unread_file(baselines, &record, &entry);
    } else if (baselines->step == BASELINES_TO_SET) {
        set_for_new_path(baselines, &record);
    }
    return BASELINE_SET;
}

void baselines_end_step(struct baselines *baselines)
{
    struct occasion *occasion = &baselines->occasion;
    if (baselines->step == BASELINES_TO_SET) {
        write_new_files(baselines);
        occasion_save(occasion);
    }
    bool must_compare = baselines->step == BASELINES_TO_SET && baselines->has_kept;
    baselines->step = must_compare ? BASELINES_TO_COMPARE : BASELINES_DONE;
    database_step(occasion->database,
                  DATABASE_QUERY(occasion->database, "UPDATE occasion SET is_finished = ?2 WHERE id = ?1",
                                 occasion->id, !must_compare));
}

void baselines_close(struct baselines *baselines)
{
    store_close(baselines->store);
    free(baselines);
}
