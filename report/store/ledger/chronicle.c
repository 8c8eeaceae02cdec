#include "report/store/ledger/chronicle.h"

#include "report/record/path_key.h"
#include "report/store/directories.h"
#include "report/store/ledger/entries.h"
#include "report/store/states.h"

#include <stdlib.h>

void chronicle_open(struct chronicle *chronicle, struct database *database, int64_t collection)
{
    *chronicle = (struct chronicle){.database = database,
                                    .collection = collection,
                                    .occasions.value_size = sizeof(struct past_occasion),
                                    .earlier_files.value_size = sizeof(int64_t)};
    sqlite3_stmt *row = DATABASE_QUERY(database,
                                       "SELECT id, scan, time, manifest IS NOT NULL, who, note FROM occasion "
                                       "WHERE collection = ?1 ORDER BY id",
                                       collection);
    while (database_step(database, row)) {
        int column = 0;
        int64_t id = sqlite3_column_int64(row, column++);
        struct past_occasion *occasion = map_get(&chronicle->occasions, span_of(&id, sizeof id));
        occasion->id = id;
        occasion->scan = sqlite3_column_int64(row, column++);
        occasion->time = sqlite3_column_int64(row, column++);
        occasion->is_manifest = sqlite3_column_int(row, column++);
        occasion->who = must_have(strdup(column_string(row, column++)));
        occasion->note = must_have(strdup(column_string(row, column)));
    }
}

void chronicle_free(struct chronicle *chronicle)
{
    for (size_t index = 0; index < chronicle->occasions.count; index++) {
        struct past_occasion *occasion = map_value_at(&chronicle->occasions, index);
        free(occasion->who);
        free(occasion->note);
    }
    map_clear(&chronicle->occasions);
    map_clear(&chronicle->earlier_files);
    buffer_free(&chronicle->events);
}

/* A scan may first call a file modified, and at its end corrupted. */
static bool replace_last(struct buffer *events, const struct past_event *event)
{
    struct past_event *last = events->size ? (struct past_event *)(events->data + events->size) - 1 : NULL;
    if (!last || last->occasion != event->occasion || last->kind != EVENT_MODIFIED ||
        event->kind != EVENT_CORRUPTED) {
        return false;
    }
    last->kind = EVENT_CORRUPTED;
    return true;
}

const struct past_event *chronicle_events(struct chronicle *chronicle, int64_t file, size_t *count)
{
    struct database *database = chronicle->database;
    sqlite3_stmt *row =
        DATABASE_QUERY(database,
                       "SELECT id, occasion, kind, baseline, old, new FROM event WHERE (kind = 0) = 0 AND "
                       "file = ?1 UNION ALL "
                       "SELECT id, occasion, kind, baseline, old, new + ?1 - file FROM (SELECT * FROM event "
                       "WHERE (kind = 0) = 1 "
                       "AND file <= ?1 ORDER BY file DESC LIMIT 1) WHERE file + count > ?1 ORDER BY 2, 1",
                       file);
    chronicle->events.size = 0;
    while (database_step(database, row)) {
        int column = 0;
        struct past_event event = {.id = sqlite3_column_int64(row, column++)};
        int64_t occasion = sqlite3_column_int64(row, column++);
        event.occasion = map_find(&chronicle->occasions, span_of(&occasion, sizeof occasion));
        event.kind = column_below(database, row, column++, EVENT_KIND_COUNT);
        event.baseline = sqlite3_column_int64(row, column++);
        event.old = sqlite3_column_int64(row, column++);
        event.new = sqlite3_column_int64(row, column);
        if (!event.occasion) {
            database_fail_damaged(database, "an event of the ledger has no occasion");
        } else if (!replace_last(&chronicle->events, &event)) {
            buffer_append(&chronicle->events, span_of(&event, sizeof event));
        }
    }
    *count = chronicle->events.size / sizeof(struct past_event);
    return (const struct past_event *)chronicle->events.data;
}

static int64_t last_match_of(struct chronicle *chronicle, int64_t file)
{
    size_t count = 0;
    const struct past_event *events = chronicle_events(chronicle, file, &count);
    struct entries entries = {chronicle->database, chronicle->collection};
    struct ledger_entry entry = {0};
    int64_t state = count ? events[count - 1].new : 0;
    state = count && !state ? events[count - 1].old : state;
    return state && entries_get_by_path_of(&entries, state, &entry) && entry.file == file ? entry.matched : 0;
}

void chronicle_files_at(struct chronicle *chronicle, struct span path, struct buffer *files)
{
    /* A file either still has the path, or an event tells how it left. */
    struct database *database = chronicle->database;
    struct span directory = path_directory(path);
    sqlite3_stmt *row = DATABASE_QUERY(
        database,
        "WITH here AS (SELECT id FROM state WHERE directory = ?2 AND name = ?5) "
        "SELECT s.id + (SELECT file_shift FROM entry WHERE collection = ?1 AND first <= s.id ORDER BY first "
        "DESC "
        "LIMIT 1) FROM here s WHERE " SQL_IN_LEDGER " UNION "
        "SELECT v.file FROM event v CROSS JOIN occasion o ON o.id = v.occasion WHERE v.old IN here AND "
        "v.kind IN (?3, ?4) AND o.collection = ?1 ORDER BY 1",
        chronicle->collection, directory_find(database, directory), EVENT_MOVED, EVENT_ACCEPTED);
    bind_bytes(row, 5, span_from(path, directory.size));
    while (database_step(database, row)) {
        struct past_file file = {.number = sqlite3_column_int64(row, 0)};
        file.matched = last_match_of(chronicle, file.number);
        buffer_append(files, span_of(&file, sizeof file));
    }
}

static struct path_key key_of_path(struct chronicle *chronicle, int64_t state)
{
    return path_key_with((struct path_key){0}, states_path(chronicle->database, state));
}

static void note_earlier_file(struct chronicle *chronicle, int64_t state, int64_t file)
{
    struct path_key key = key_of_path(chronicle, state);
    if (!map_find(&chronicle->earlier_files, span_of(&key, sizeof key))) {
        *(int64_t *)map_get(&chronicle->earlier_files, span_of(&key, sizeof key)) = file;
    }
}

void chronicle_go_back(struct chronicle *chronicle, int64_t occasion)
{
    sqlite3_stmt *row = DATABASE_QUERY(
        chronicle->database,
        "SELECT v.file, v.old, v.new FROM occasion o CROSS JOIN event v ON v.occasion = o.id WHERE "
        "o.collection = ?1 AND o.id > ?2 AND (v.kind = ?3 OR v.kind = ?4 AND NOT v.new) ORDER BY v.id",
        chronicle->collection, occasion, EVENT_MOVED, EVENT_ACCEPTED);
    while (database_step(chronicle->database, row)) {
        note_earlier_file(chronicle, sqlite3_column_int64(row, 1), sqlite3_column_int64(row, 0));
        if (sqlite3_column_int64(row, 2)) {
            /* Whatever lay at the new path was not yet known to be this file. */
            note_earlier_file(chronicle, sqlite3_column_int64(row, 2), 0);
        }
    }
}

int64_t chronicle_file_of(struct chronicle *chronicle, int64_t state)
{
    if (chronicle->earlier_files.count) {
        struct path_key key = key_of_path(chronicle, state);
        const int64_t *file = map_find(&chronicle->earlier_files, span_of(&key, sizeof key));
        if (file) {
            return *file;
        }
    }
    struct entries entries = {chronicle->database, chronicle->collection};
    struct ledger_entry entry;
    return entries_get_by_path_of(&entries, state, &entry) ? entry.file : 0;
}

bool chronicle_has_own_acts(struct chronicle *chronicle, int64_t occasion)
{
    return database_integer(
        chronicle->database,
        DATABASE_QUERY(
            chronicle->database,
            "SELECT 1 FROM occasion o WHERE collection = ?1 AND id <= ?2 AND (manifest IS NOT NULL OR "
            "scan AND EXISTS (SELECT 1 FROM event WHERE occasion = o.id AND kind IN (?3, ?4)))",
            chronicle->collection, occasion, EVENT_MOVED, EVENT_ACCEPTED));
}
