#include "report/store/ledger/missing.h"

#include "parsers/core/file/rules.h"
#include "report/store/coverage.h"
#include "report/store/exclusion.h"

/* Far deeper than containers are ever unpacked; it only ends a loop in a database that was edited by hand. */
#define DEEPEST_NESTING 64

struct missing_search {
    const struct occasion *occasion;
    struct buffer *missing;
    struct coverage coverage;
    bool is_unpacked;
    bool is_remote;
    struct map unreadable; /* the paths of folders and containers, each with a final slash */
    struct map vanished;   /* the states of entries whose files were asked for, and were not there */
    struct buffer path;
    struct buffer container_path;
};

size_t path_of_state(struct database *database, int64_t state, struct buffer *path)
{
    sqlite3_stmt *row = DATABASE_QUERY(
        database, "SELECT d.path, s.name FROM state s JOIN directory d ON d.id = s.directory WHERE s.id = ?1",
        state);
    size_t directory_size = 0;
    path->size = 0;
    while (database_step(database, row)) {
        buffer_append(path, column_bytes(row, 0));
        directory_size = path->size;
        buffer_append(path, column_bytes(row, 1));
    }
    return directory_size;
}

int64_t outermost_container_of(struct database *database, int64_t member)
{
    int64_t outermost = 0;
    for (int depth = 0; depth < DEEPEST_NESTING; depth++) {
        member = database_integer(
            database,
            DATABASE_QUERY(database,
                           "SELECT max(s.id) FROM state inside JOIN directory d ON d.id = "
                           "inside.container JOIN state s ON s.directory = d.parent AND s.name = "
                           "substr(d.name, 1, length(d.name) - 1) AND s.type = 0 WHERE inside.id = ?1",
                           member));
        if (!member) {
            break;
        }
        outermost = member;
    }
    return outermost;
}

/* Turns a folder's path, as its record has it, into the start of the paths in it. */
static void end_as_folder(struct buffer *path)
{
    if (span_equals(buffer_span(path), SPAN("."))) {
        path->size = 0;
    } else {
        buffer_add_byte(path, '/');
    }
}

static void note_failure(struct missing_search *search, int64_t state, bool is_folder, bool has_vanished)
{
    struct ledger_entry entry;
    if (has_vanished && entries_get_by_path_of(&search->occasion->entries, state, &entry)) {
        map_get(&search->vanished, span_of(&entry.state, sizeof entry.state));
    } else if (!has_vanished && (is_folder || search->is_unpacked)) {
        path_of_state(search->occasion->database, state, &search->path);
        end_as_folder(&search->path);
        map_get(&search->unreadable, buffer_span(&search->path));
    }
}

static void load_failures(struct missing_search *search, int64_t scan)
{
    struct database *database = search->occasion->database;
    sqlite3_stmt *row = DATABASE_QUERY(
        database,
        "SELECT s.id, s.type = ?4, r.name = ?5 FROM (SELECT 1 FROM kind_total WHERE scan = ?1 AND status = "
        "?2 "
        "LIMIT 1) CROSS JOIN member m ON m.scan = ?1 CROSS JOIN finding f ON f.state BETWEEN m.first AND "
        "m.last "
        "CROSS JOIN rule r ON r.id = f.rule AND r.effect = ?3 CROSS JOIN state s ON s.id = f.state",
        scan, STATUS_ERROR, EFFECT_FAILURE, ENTRY_DIRECTORY);
    bind_string(row, 5, file_rules[FILE_VANISHED].id);
    while (database_step(database, row)) {
        note_failure(search, sqlite3_column_int64(row, 0), sqlite3_column_int(row, 1),
                     sqlite3_column_int(row, 2));
    }
}

static bool lies_in_unreadable(const struct missing_search *search, struct span directory)
{
    const struct map *paths = &search->unreadable;
    while (paths->count && directory.size && !map_find(paths, directory)) {
        directory = path_directory(span_first(directory, directory.size - 1));
    }
    return map_find(paths, directory);
}

/* A list may name files outside the root, which keep their whole paths or addresses. No walk meets those. */
static bool was_walked(const struct missing_search *search, struct span path, size_t directory_size)
{
    bool is_address = !search->is_remote && span_find(path, SPAN("://")) < path.size;
    return !span_starts_with(path, SPAN("/")) && !is_address &&
           coverage_holds(&search->coverage, span_first(path, directory_size),
                          span_from(path, directory_size));
}

static bool has_vanished(const struct missing_search *search, const struct ledger_entry *entry)
{
    return map_find(&search->vanished, span_of(&entry->state, sizeof entry->state));
}

/* A member was looked for if its container was unpacked, or if that was looked for and is missing too. */
static bool was_member_sought(struct missing_search *search, const struct ledger_entry *member)
{
    const struct occasion *occasion = search->occasion;
    if (!search->is_unpacked || is_path_excluded(&search->coverage.exclusions, buffer_span(&search->path))) {
        return false;
    }
    int64_t state = outermost_container_of(occasion->database, member->state);
    size_t directory_size = path_of_state(occasion->database, state, &search->container_path);
    struct ledger_entry container;
    if (entries_get_by_path_of(&occasion->entries, state, &container)) {
        buffer_add_byte(&search->container_path, '/');
        bool has_failed = map_find(&search->unreadable, buffer_span(&search->container_path));
        search->container_path.size--;
        if (container.read == occasion->id || has_failed || has_vanished(search, &container)) {
            return true;
        }
        if (container.seen >= occasion->id && !lies_in_unreadable(search, buffer_span(&search->path))) {
            return false;
        }
    }
    return state && was_walked(search, buffer_span(&search->container_path), directory_size);
}

/* Each shard meets every folder, but only the one that its path falls to would have recorded it. */
static bool was_folder_sought(struct missing_search *search, size_t directory_size)
{
    struct span path = buffer_span(&search->path);
    if (!shard_holds(search->coverage.shard, span_first(path, directory_size),
                     span_from(path, directory_size))) {
        return false;
    }
    struct coverage unsharded = search->coverage;
    unsharded.shard = (struct shard){0, 1};
    end_as_folder(&search->path);
    return coverage_holds(&unsharded, buffer_span(&search->path), SPAN(""));
}

static void take_unreadable(const struct occasion *occasion, struct ledger_entry *entry)
{
    if (!(entry->alarms & ALARM_BIT(EVENT_UNREADABLE))) {
        occasion_record(occasion, EVENT_UNREADABLE, entry, 0);
        occasion_raise(occasion, entry, EVENT_UNREADABLE);
        entries_replace(&occasion->entries, entry->state, entry);
    }
}

static void judge_unseen(void *self, struct ledger_entry *entry)
{
    struct missing_search *search = self;
    const struct occasion *occasion = search->occasion;
    size_t directory_size = path_of_state(occasion->database, entry->state, &search->path);
    bool is_hidden = lies_in_unreadable(search, span_first(buffer_span(&search->path), directory_size));
    if (entry->role == ROLE_FOLDER) {
        if (!is_hidden && was_folder_sought(search, directory_size)) {
            occasion_record(occasion, EVENT_RESTORED, entry, 0);
            entries_remove(&occasion->entries, entry->state);
        }
        return;
    }
    bool was_sought = entry->role == ROLE_MEMBER
                          ? was_member_sought(search, entry)
                          : was_walked(search, buffer_span(&search->path), directory_size);
    if (was_sought && is_hidden) {
        /* That a folder cannot be listed says nothing new of a file that had already left it. */
        if (!(entry->alarms & ALARM_BIT(EVENT_REMOVED))) {
            take_unreadable(occasion, entry);
        }
    } else if (was_sought || has_vanished(search, entry)) {
        ranges_add(search->missing, entry->state, entry->state);
    }
}

static void load_scan(struct missing_search *search, int64_t scan)
{
    struct database *database = search->occasion->database;
    coverage_load(database, scan, &search->coverage);
    sqlite3_stmt *row = DATABASE_QUERY(
        database, "SELECT json_extract(options, '$.unpack'), io = 'libcurl' FROM scan WHERE id = ?1", scan);
    while (database_step(database, row)) {
        search->is_unpacked = sqlite3_column_int(row, 0);
        search->is_remote = sqlite3_column_int(row, 1);
    }
    load_failures(search, scan);
}

void missing_find(const struct occasion *occasion, int64_t scan, bool has_walked, struct buffer *missing)
{
    struct missing_search search = {.occasion = occasion, .missing = missing};
    load_scan(&search, scan);
    search.coverage.is_listed &= !has_walked;

    /* After a list, only a member or a file that it named can be missing. */
    bool only_members = search.coverage.is_listed && search.vanished.count == 0;
    struct buffer unseen = {0};
    entries_collect(&occasion->entries,
                    DATABASE_QUERY(occasion->database,
                                   "SELECT first, last FROM entry WHERE collection = ?1 AND seen < ?2 AND "
                                   "iif(role = ?3, ?4, NOT ?5)",
                                   occasion->entries.collection, occasion->id, ROLE_MEMBER,
                                   search.is_unpacked, only_members),
                    &unseen);
    entries_each(&occasion->entries, &unseen, judge_unseen, &search);

    buffer_free(&unseen);
    buffer_free(&search.path);
    buffer_free(&search.container_path);
    map_clear(&search.unreadable);
    map_clear(&search.vanished);
    coverage_free(&search.coverage);
}
