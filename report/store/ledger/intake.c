#include "report/store/ledger/intake.h"

#include "parsers/core/file/rules.h"
#include "parsers/core/remote/rules.h"

/* An SQL condition on `entry`: what was last read is the baseline's content, and nothing has been wrong
 * since. ?4 is USUAL_ALARMS. */
#define SQL_IS_SOUND "baseline_shift IS NOT NULL AND NOT alarms & ?4"
#define SQL_IN_RANGE "collection = ?1 AND first BETWEEN ?2 AND ?3"

void intake_begin(struct intake *intake, struct database *database, int64_t occasion)
{
    *intake = (struct intake){0};
    occasion_load(&intake->occasion, database, occasion);
    int64_t collection = intake->occasion.entries.collection;
    intake->began_empty = !database_integer(
        database, DATABASE_QUERY(database, "SELECT 1 FROM entry WHERE collection = ?1", collection));
    intake->has_been_whole = database_integer(
        database,
        DATABASE_QUERY(database, "SELECT 1 FROM occasion WHERE collection = ?1 AND scan AND is_finished",
                       collection));
}

static void write_new_files(struct intake *intake)
{
    if (intake->new_count) {
        occasion_add_files(&intake->occasion, intake->first_new, intake->new_count);
        intake->new_count = 0;
    }
}

void intake_flush(struct intake *intake)
{
    write_new_files(intake);
    occasion_save(&intake->occasion);
}

static void take_new_files(struct intake *intake, struct state_range states, enum ledger_role role,
                           enum sighting sighting)
{
    const struct occasion *occasion = &intake->occasion;
    int64_t read = sighting == SIGHTING_READ ? occasion->id : 0;
    struct ledger_entry *first = &intake->first_new;
    if (first->state + intake->new_count != states.first || first->role != role || first->read != read) {
        write_new_files(intake);
    }
    if (intake->new_count == 0) {
        *first = (struct ledger_entry){
            .state = states.first, .role = role, .seen = occasion->id, .read = read, .matched = read};
        if (intake->has_been_whole) {
            occasion_raise(occasion, first, EVENT_ADDED);
        }
    }
    intake->new_count += states.last - states.first + 1;
}

static bool has_finding(struct database *database, int64_t state, const struct rule *rule)
{
    sqlite3_stmt *query = DATABASE_QUERY(
        database, "SELECT 1 FROM finding f JOIN rule r ON r.id = f.rule WHERE f.state = ?1 AND r.name = ?2",
        state);
    bind_string(query, 2, rule->id);
    return database_integer(database, query);
}

static bool has_vanished(struct database *database, int64_t state)
{
    return has_finding(database, state, &file_rules[FILE_VANISHED]);
}

static bool is_offline(struct database *database, const struct content *found)
{
    return !content_is_known(found) && has_finding(database, found->state, &remote_rules[REMOTE_OFFLINE]);
}

static void take_new_path(struct intake *intake, const struct content *found, enum sighting sighting)
{
    struct occasion *occasion = &intake->occasion;
    if (content_is_known(found)) {
        take_new_files(intake, (struct state_range){found->state, found->state},
                       found->is_member ? ROLE_MEMBER : ROLE_FILE, sighting);
        return;
    }
    /* A member that never could be read, such as an encrypted one, is watched as a part of its container. */
    if (found->is_member || has_vanished(occasion->database, found->state)) {
        return;
    }
    struct ledger_entry entry = {.role = found->type == ENTRY_DIRECTORY ? ROLE_FOLDER : ROLE_FILE,
                                 .file = occasion->next_file++,
                                 .seen = occasion->id};
    if (!is_offline(occasion->database, found)) {
        occasion_record(occasion, EVENT_UNREADABLE, &entry, found->state);
        occasion_raise(occasion, &entry, EVENT_UNREADABLE);
    }
    entry.state = found->state;
    entries_add(&occasion->entries, &entry, 1);
}

static void take_first_read(const struct occasion *occasion, struct ledger_entry *entry,
                            const struct content *found)
{
    occasion_record(occasion, EVENT_ADDED, &(struct ledger_entry){.file = entry->file}, found->state);
    entry->based = occasion->id;
    entry_take_match(entry, found, found, occasion->id);
}

/* For the same content as at the last read. */
static void take_verdict(const struct occasion *occasion, struct ledger_entry *entry,
                         const struct content *last, const struct content *found)
{
    /* A crash or a timeout leaves no type, which is no change of type. */
    if (last->status != found->status ||
        (last->status != STATUS_ERROR && !path_key_equals(last->mime, found->mime))) {
        occasion_record(occasion, EVENT_VERDICT, entry, found->state);
        occasion_raise(occasion, entry, EVENT_VERDICT);
    }
}

static void take_match(struct occasion *occasion, struct ledger_entry *entry, const struct content *baseline,
                       const struct content *last, const struct content *found)
{
    if (entry->alarms & USUAL_ALARMS) {
        occasion_record(occasion, EVENT_RESTORED, entry, found->state);
    } else if (!content_is_listed(last)) {
        take_verdict(occasion, entry, last, found);
    }
    if (last->has_time && found->has_time && !found->is_member) {
        bool is_same = contents_have_same_time(last, found);
        occasion->same_times += is_same;
        occasion->new_times += !is_same;
    }
    occasion->verified++;
    entry_take_match(entry, baseline, found, occasion->id);
}

/* Only a new modification time makes new content look like somebody's work. */
static enum event_kind kind_of_change(const struct occasion *occasion, const struct ledger_entry *entry,
                                      const struct content *last, const struct content *found)
{
    if (content_is_listed(last)) {
        return EVENT_CORRUPTED;
    }
    bool takes_edits = !(occasion->alarms & ALARM_BIT(EVENT_MODIFIED));
    if (takes_edits && entry->read < occasion->root_since) {
        return EVENT_CORRUPTED; /* It was last read on other storage, and the copy may be at fault. */
    }
    if (last->type != ENTRY_FILE || found->type != ENTRY_FILE) {
        return EVENT_MODIFIED;
    }
    if (!last->has_time || !found->has_time) {
        return found->is_member ? EVENT_MODIFIED : EVENT_CORRUPTED;
    }
    return contents_have_same_time(last, found) ? EVENT_CORRUPTED : EVENT_MODIFIED;
}

static void take_mismatch(const struct occasion *occasion, struct ledger_entry *entry,
                          const struct content *last, const struct content *found)
{
    if (contents_agree(last, found)) {
        occasion_record(occasion, EVENT_FAILED, entry, found->state);
        entry->alarms &= ~ALARMS_OF_ABSENCE;
        take_verdict(occasion, entry, last, found);
    } else {
        enum event_kind kind = kind_of_change(occasion, entry, last, found);
        occasion_record(occasion, kind, entry, found->state);
        occasion_raise(occasion, entry, kind);
    }
    entry->state = found->state;
    entry->read = occasion->id;
}

static void compare_with_baseline(struct occasion *occasion, struct ledger_entry *entry,
                                  const struct content *found)
{
    struct content last;
    content_load(occasion->database, entry->state, &last);
    struct content baseline = last;
    if (entry->baseline != entry->state) {
        content_load(occasion->database, entry->baseline, &baseline);
    }
    if (contents_agree(&baseline, found)) {
        take_match(occasion, entry, &baseline, &last, found);
    } else if (contents_can_be_compared(&baseline, found)) {
        take_mismatch(occasion, entry, &last, found);
    }
}

/* A file about which the runs of the ledger say nothing, or not that all is well. */
static void take_one(struct intake *intake, int64_t state, enum sighting sighting)
{
    struct occasion *occasion = &intake->occasion;
    struct content found;
    content_load(occasion->database, state, &found);
    struct ledger_entry entry;
    if (intake->began_empty || !entries_get_by_path_of(&occasion->entries, state, &entry)) {
        take_new_path(intake, &found, sighting);
        return;
    }
    int64_t last_state = entry.state;
    if (sighting != SIGHTING_READ || is_offline(occasion->database, &found)) {
        /* Nothing was learnt but that it is there. */
    } else if (!content_is_known(&found)) {
        if (has_vanished(occasion->database, state)) {
            return; /* The scan's conclusion tells whether it was removed or moved. */
        }
        occasion_record(occasion, EVENT_UNREADABLE, &entry, state);
        occasion_raise(occasion, &entry, EVENT_UNREADABLE);
    } else if (!entry.baseline) {
        take_first_read(occasion, &entry, &found);
    } else {
        compare_with_baseline(occasion, &entry, &found);
    }
    entry.seen = entry.seen > occasion->id ? entry.seen : occasion->id;
    entries_replace(&occasion->entries, last_state, &entry);
}

/* In a collection's first scan, nearly all files are plain new ones, and need no look. */
static void take_first_files(struct intake *intake, struct state_range states, enum sighting sighting)
{
    struct database *database = intake->occasion.database;
    sqlite3_stmt *unusual = DATABASE_QUERY(
        database,
        "SELECT id FROM state WHERE id BETWEEN ?1 AND ?2 AND (xxh3 IS NULL OR container) ORDER BY id",
        states.first, states.last);
    while (states.first <= states.last) {
        bool has_next = database_step(database, unusual);
        int64_t next = has_next ? sqlite3_column_int64(unusual, 0) : states.last + 1;
        if (next > states.first) {
            take_new_files(intake, (struct state_range){states.first, next - 1}, ROLE_FILE, sighting);
        }
        if (has_next) {
            take_one(intake, next, sighting);
        }
        states.first = next + 1;
    }
    sqlite3_reset(unusual);
}

/* A sound entry whose very state was found again has matched. Appends the ranges of all other states. */
static void pass_sound_entries(struct intake *intake, struct state_range states, enum sighting sighting,
                               struct buffer *others)
{
    struct occasion *occasion = &intake->occasion;
    struct database *database = occasion->database;
    int64_t collection = occasion->entries.collection;
    sqlite3_stmt *row =
        DATABASE_QUERY(database, "SELECT first, last FROM entry WHERE " SQL_IN_RANGE " AND " SQL_IS_SOUND,
                       collection, states.first, states.last, USUAL_ALARMS);
    int64_t next = states.first;
    int64_t passed = 0;
    while (database_step(database, row)) {
        int64_t first = sqlite3_column_int64(row, 0);
        ranges_add(others, next, first - 1);
        next = sqlite3_column_int64(row, 1) + 1;
        passed += next - first;
    }
    ranges_add(others, next, states.last);
    occasion->same_times += passed;
    occasion->verified += sighting == SIGHTING_READ ? passed : 0;
    if (passed) {
        database_step(database,
                      DATABASE_QUERY(database,
                                     "UPDATE entry SET seen = max(seen, ?5), read = max(read, ?6), matched = "
                                     "max(matched, ?6) WHERE " SQL_IN_RANGE " AND " SQL_IS_SOUND,
                                     collection, states.first, states.last, USUAL_ALARMS, occasion->id,
                                     sighting == SIGHTING_READ ? occasion->id : 0));
    }
}

void intake_take(struct intake *intake, struct state_range states, enum sighting sighting)
{
    struct occasion *occasion = &intake->occasion;
    if (intake->began_empty) {
        take_first_files(intake, states, sighting);
        return;
    }
    entries_isolate(&occasion->entries, states);
    if (sighting == SIGHTING_PASSED) {
        database_step(occasion->database,
                      DATABASE_QUERY(occasion->database,
                                     "UPDATE entry SET seen = max(seen, ?4) WHERE " SQL_IN_RANGE,
                                     occasion->entries.collection, states.first, states.last, occasion->id));
        return;
    }
    struct buffer others = {0};
    pass_sound_entries(intake, states, sighting, &others);
    for (size_t index = 0; index < ranges_count(&others); index++) {
        struct state_range range = ranges_at(&others, index);
        for (int64_t state = range.first; state <= range.last && !occasion->database->failed; state++) {
            take_one(intake, state, sighting);
        }
    }
    buffer_free(&others);
}
