#include "report/store/ledger/conclusion.h"

#include "io/os/folder.h"
#include "io/os/path.h"
#include "report/store/directories.h"
#include "report/store/ledger/missing.h"
#include "report/store/ledger/moves.h"
#include "report/store/scans.h"

#include <errno.h>
#include <stdlib.h>

#define FILES_OF_AN_EMPTIED_ROOT 2

enum folder_state {
    FOLDER_GONE,
    FOLDER_EMPTY,
    FOLDER_IN_USE
};

/* The folder that the missing files of one directory lay in or under, and that is still there. */
struct surviving_folder {
    struct surviving_folder *emptied; /* itself, one above it, or NULL if that one is in use */
    int64_t directory;
    int64_t files;
    bool is_root;
};

struct removals {
    struct occasion *occasion;
    struct buffer root; /* with a final slash; empty if it cannot be looked at */
    bool met_nothing;   /* which is then all that is known */
    struct map folders;
    struct buffer path;
};

static void each_with_alarm(struct occasion *occasion, enum event_kind kind, enum ledger_role role,
                            void (*visit)(void *self, struct ledger_entry *entry))
{
    struct buffer ranges = {0};
    entries_collect(
        &occasion->entries,
        DATABASE_QUERY(occasion->database,
                       "SELECT first, last FROM entry WHERE collection = ?1 AND alarms AND alarms & ?2 "
                       "AND role = ?3",
                       occasion->entries.collection, ALARM_BIT(kind), role),
        &ranges);
    entries_each(&occasion->entries, &ranges, visit, occasion);
    buffer_free(&ranges);
}

static void call_corrupted(void *self, struct ledger_entry *entry)
{
    const struct occasion *occasion = self;
    occasion_record(occasion, EVENT_CORRUPTED, entry, entry->state);
    entry->alarms |= ALARM_BIT(EVENT_CORRUPTED);
    entries_replace(&occasion->entries, entry->state, entry);
}

/* A copy or a shift of time zone gives nearly every file a new time, and a new time is then no sign of an
 * edit. That is taken to be so where at least two, and four in five, of the unchanged files that a scan met
 * have one. Scans that were stopped are weighed now too. A list is often of the files that are new, so there
 * the edits must not outnumber them. */
static void weigh_times(struct occasion *occasion)
{
    struct database *database = occasion->database;
    int64_t collection = occasion->entries.collection;
    struct buffer doubted = {0};
    entries_collect(
        &occasion->entries,
        DATABASE_QUERY(
            database,
            "SELECT DISTINCT s.id, s.id FROM occasion o CROSS JOIN event v ON v.occasion = o.id AND "
            "v.kind = ?3 CROSS JOIN state s ON s.id = v.new AND s.container = 0 WHERE o.collection = ?1 "
            "AND (o.id = ?2 OR NOT o.is_weighed) AND o.new_times >= max(2, 4 * o.same_times) AND "
            "(o.new_times >= (SELECT count(*) FROM event WHERE occasion = o.id AND kind = ?3) OR "
            "NOT EXISTS (SELECT 1 FROM scan WHERE id = o.scan AND listed)) AND "
            "(SELECT alarms & ?4 = ?5 AND last >= s.id FROM entry WHERE collection = ?1 AND "
            "first <= s.id ORDER BY first DESC LIMIT 1)",
            collection, occasion->id, EVENT_MODIFIED, ALARMS_OF_DAMAGE, ALARM_BIT(EVENT_MODIFIED)),
        &doubted);
    entries_each(&occasion->entries, &doubted, call_corrupted, occasion);
    buffer_free(&doubted);
    database_step(database, DATABASE_QUERY(database,
                                           "UPDATE occasion SET is_weighed = 1 WHERE collection = ?1 AND NOT "
                                           "is_weighed",
                                           collection));
}

/* A file system that has just been made holds this, and nothing else. */
static bool holds_only_lost_and_found(struct folder_page *page)
{
    for (struct folder_entry entry; folder_page_next(page, &entry);) {
        if (strcmp(entry.name, "lost+found") != 0) {
            return false;
        }
    }
    return true;
}

static enum folder_state look_at_folder(const struct removals *removals, struct span path)
{
    if (removals->root.size == 0 && !removals->met_nothing) {
        return FOLDER_IN_USE;
    }
    if (removals->root.size == 0) {
        return path.size ? FOLDER_GONE : FOLDER_EMPTY;
    }
    struct buffer whole = {0};
    buffer_append(&whole, buffer_span(&removals->root));
    buffer_append(&whole, path);
    int descriptor = folder_open(buffer_string(&whole), FOLDER_TO_LIST);
    bool is_gone = descriptor < 0 && (errno == ENOENT || errno == ENOTDIR);
    buffer_free(&whole);
    if (descriptor < 0) {
        return is_gone ? FOLDER_GONE : FOLDER_IN_USE;
    }
    struct folder_page *page = must_allocate(sizeof *page);
    bool is_empty = folder_read_page(descriptor, page) == 0 && holds_only_lost_and_found(page);
    free(page);
    file_close(descriptor);
    return is_empty ? FOLDER_EMPTY : FOLDER_IN_USE;
}

static struct span parent_of(struct span directory)
{
    return path_directory(span_first(directory, directory.size - 1));
}

/* The empty folder that a missing file lay in or under; or NULL. */
static struct surviving_folder *emptied_folder_of(struct removals *removals, const struct ledger_entry *entry)
{
    struct database *database = removals->occasion->database;
    size_t directory_size = path_of_state(database, entry->state, &removals->path);
    struct span directory = span_first(buffer_span(&removals->path), directory_size);
    struct span path = directory;
    struct surviving_folder *known = NULL;
    while (!(known = map_find(&removals->folders, path))) {
        enum folder_state state = look_at_folder(removals, path);
        if (state != FOLDER_GONE || path.size == 0) {
            known = map_get(&removals->folders, path);
            *known = (struct surviving_folder){state == FOLDER_EMPTY ? known : NULL,
                                               directory_find(database, path), 0, path.size == 0};
            break;
        }
        path = parent_of(path);
    }
    for (; directory.size > path.size; directory = parent_of(directory)) {
        ((struct surviving_folder *)map_get(&removals->folders, directory))->emptied = known->emptied;
    }
    return known->emptied;
}

static void count_by_folder(void *self, struct ledger_entry *entry)
{
    struct surviving_folder *folder = emptied_folder_of(self, entry);
    if (folder) {
        folder->files++;
    }
}

static void take_removal(void *self, struct ledger_entry *entry)
{
    struct removals *removals = self;
    struct ledger_entry before = *entry;
    if (!(entry->alarms & ALARM_BIT(EVENT_REMOVED))) {
        occasion_record(removals->occasion, EVENT_REMOVED, entry, 0);
        occasion_raise(removals->occasion, entry, EVENT_REMOVED);
    }
    /* Damage keeps its own place on the list. */
    const struct surviving_folder *folder = emptied_folder_of(removals, entry);
    bool is_one_of_many =
        folder && !(entry->alarms & ALARMS_OF_DAMAGE) &&
        folder->files >= (folder->is_root ? FILES_OF_AN_EMPTIED_ROOT : FILES_OF_AN_EMPTIED_FOLDER);
    entry->folder = is_one_of_many ? folder->directory : 0;
    if (entry->alarms != before.alarms || entry->folder != before.folder) {
        entries_replace(&removals->occasion->entries, entry->state, entry);
    }
}

static void take_removals(struct occasion *occasion, int64_t scan, const struct scan_ending *ending,
                          const struct buffer *missing)
{
    struct database *database = occasion->database;
    struct removals removals = {
        .occasion = occasion,
        .met_nothing = database_integer(
            database,
            DATABASE_QUERY(database,
                           "SELECT shards = 1 AND NOT listed AND NOT EXISTS (SELECT 1 FROM member WHERE "
                           "scan = ?1) AND EXISTS (SELECT 1 FROM coverage WHERE scan = ?1 AND text = x'') "
                           "FROM scan WHERE id = ?1",
                           scan)),
        .folders.value_size = sizeof(struct surviving_folder),
    };
    if (ending->may_look_at_folders && missing->size) {
        scan_add_root_directory(database, scan, &removals.root);
        bool is_here = span_starts_with(buffer_span(&removals.root), SPAN("/")) &&
                       path_exists(buffer_string(&removals.root));
        removals.root.size = is_here ? removals.root.size : 0;
    }
    entries_each(&occasion->entries, missing, count_by_folder, &removals);
    entries_each(&occasion->entries, missing, take_removal, &removals);
    map_clear(&removals.folders);
    buffer_free(&removals.path);
    buffer_free(&removals.root);
}

static bool lies_in_alarmed_container(const struct occasion *occasion, const struct ledger_entry *entry)
{
    struct ledger_entry container;
    return entry->role == ROLE_MEMBER &&
           entries_get_by_path_of(&occasion->entries,
                                  outermost_container_of(occasion->database, entry->state), &container) &&
           container.alarms & USUAL_ALARMS;
}

/* Only where nothing else is wrong with the file: damage waits for a person, whatever follows it. */
static void accept_if_taken(void *self, struct ledger_entry *entry)
{
    const struct occasion *occasion = self;
    unsigned taken = (ALARM_BIT(EVENT_MODIFIED) | ALARM_BIT(EVENT_REMOVED)) & ~occasion->alarms;
    if (!(entry->alarms & USUAL_ALARMS & ~taken) && !entry->folder &&
        !lies_in_alarmed_container(occasion, entry)) {
        occasion_accept(occasion, entry, ORIGIN_EDIT);
    }
}

static void accept_what_is_taken(struct occasion *occasion, enum event_kind kind)
{
    if (!(occasion->alarms & ALARM_BIT(kind))) {
        each_with_alarm(occasion, kind, ROLE_FILE, accept_if_taken);
        each_with_alarm(occasion, kind, ROLE_MEMBER, accept_if_taken);
    }
}

void conclude_scan(struct occasion *occasion, int64_t scan, const struct scan_ending *ending)
{
    weigh_times(occasion);

    struct buffer missing = {0};
    missing_find(occasion, scan, ending->has_walked, &missing);
    moves_follow(occasion, &missing);
    take_removals(occasion, scan, ending, &missing);
    buffer_free(&missing);

    accept_what_is_taken(occasion, EVENT_MODIFIED);
    accept_what_is_taken(occasion, EVENT_REMOVED);
    entries_join(&occasion->entries);
    occasion_save(occasion);
    database_step(occasion->database,
                  DATABASE_QUERY(occasion->database, "UPDATE occasion SET is_finished = 1 WHERE id = ?1",
                                 occasion->id));
}
