#include "report/store/ledger/occasion.h"

int64_t occasion_insert(struct database *database, const struct occasion_description *description)
{
    enum {
        WHO = 4,
        NOTE,
        SHOWN_NOTE,
        MANIFEST
    };
    sqlite3_stmt *insert = DATABASE_QUERY(
        database,
        "INSERT INTO occasion (collection, scan, time, who, note, manifest) VALUES (?1, nullif(?2, 0), "
        "iif(?3, ?3, strftime('%s')), ?4, nullif(coalesce(?6, CAST(?5 AS TEXT)), ''), nullif(?7, x''))",
        description->collection, description->scan, description->time);
    bind_string(insert, WHO, description->who);
    bind_bytes(insert, NOTE, description->note);
    bind_shown(database, insert, SHOWN_NOTE, description->note);
    bind_bytes(insert, MANIFEST, description->manifest);
    database_step(database, insert);
    return sqlite3_last_insert_rowid(database->connection);
}

int64_t occasion_of_scan(struct database *database, int64_t scan)
{
    return database_integer(database,
                            DATABASE_QUERY(database, "SELECT id FROM occasion WHERE scan = ?1", scan));
}

void occasion_load(struct occasion *occasion, struct database *database, int64_t id)
{
    *occasion = (struct occasion){.database = database, .entries.database = database, .id = id};
    sqlite3_stmt *row =
        DATABASE_QUERY(database,
                       "SELECT c.id, c.alarms, c.root_since, (SELECT max(next_file) FROM collection) "
                       "FROM occasion o JOIN collection c ON c.id = o.collection WHERE o.id = ?1",
                       id);
    while (database_step(database, row)) {
        occasion->entries.collection = sqlite3_column_int64(row, 0);
        occasion->alarms = column_below(database, row, 1, ALARM_BIT(EVENT_KIND_COUNT));
        occasion->root_since = sqlite3_column_int64(row, 2);
        occasion->next_file = sqlite3_column_int64(row, 3);
    }
}

void occasion_save(struct occasion *occasion)
{
    struct database *database = occasion->database;
    database_step(database, DATABASE_QUERY(database, "UPDATE collection SET next_file = ?2 WHERE id = ?1",
                                           occasion->entries.collection, occasion->next_file));
    database_step(database, DATABASE_QUERY(
                                database,
                                "UPDATE occasion SET verified = verified + ?2, same_times = same_times + "
                                "?3, new_times = new_times + ?4 WHERE id = ?1",
                                occasion->id, occasion->verified, occasion->same_times, occasion->new_times));
    occasion->verified = 0;
    occasion->same_times = 0;
    occasion->new_times = 0;
}

static void insert_event(const struct occasion *occasion, enum event_kind kind,
                         const struct ledger_entry *entry, int64_t found, int64_t count)
{
    database_step(occasion->database,
                  DATABASE_QUERY(occasion->database,
                                 "INSERT INTO event VALUES (NULL, ?1, ?2, ?3, ?4, ?5, ?6, ?7)", occasion->id,
                                 kind, entry->file, count, entry->baseline, entry->state, found));
}

void occasion_record(const struct occasion *occasion, enum event_kind kind, const struct ledger_entry *entry,
                     int64_t found)
{
    insert_event(occasion, kind, entry, found, 1);
}

void occasion_add_files(struct occasion *occasion, struct ledger_entry entry, int64_t count)
{
    entry.file = occasion->next_file;
    entry.baseline = entry.state;
    entry.based = occasion->id;
    occasion->next_file += count;
    entries_add(&occasion->entries, &entry, count);
    insert_event(occasion, EVENT_ADDED, &(struct ledger_entry){.file = entry.file}, entry.state, count);
}

void occasion_raise(const struct occasion *occasion, struct ledger_entry *entry, enum event_kind kind)
{
    unsigned bit = ALARM_BIT(kind);
    unsigned always = ALARMS_OF_DAMAGE | ALARM_BIT(EVENT_REMOVED) | ALARM_BIT(EVENT_DISPUTED);
    bool was_open = entry->alarms & (bit & USUAL_ALARMS ? USUAL_ALARMS : ~0U);
    if (bit & USUAL_ALARMS) {
        entry->alarms &= ~ALARMS_OF_ABSENCE;
        entry->folder = 0;
    }
    if (bit & (occasion->alarms | always)) {
        entry->alarms |= bit;
        entry->since = was_open ? entry->since : occasion->id;
    }
}

static int64_t later_of(int64_t left, int64_t right)
{
    return left > right ? left : right;
}

void entry_take_match(struct ledger_entry *entry, const struct content *baseline, const struct content *found,
                      int64_t when)
{
    /* The content is the same, so the read can stand for the baseline, unless that would lose a digest. */
    if (content_is_listed(baseline) || !(baseline->digests.present & ~found->digests.present)) {
        entry->baseline = found->state;
    }
    entry->state = found->state;
    entry->read = later_of(entry->read, when);
    entry->matched = later_of(entry->matched, when);
    entry->alarms &= ~USUAL_ALARMS;
    entry->folder = 0;
}

void occasion_accept(const struct occasion *occasion, struct ledger_entry *entry, enum baseline_origin origin)
{
    bool leaves = entry->alarms & ALARM_BIT(EVENT_REMOVED) || !entry->baseline;
    occasion_record(occasion, EVENT_ACCEPTED, entry, entry->alarms & ALARMS_OF_ABSENCE ? 0 : entry->state);
    if (leaves) {
        entries_remove(&occasion->entries, entry->state);
        return;
    }
    if (entry->alarms & ALARMS_OF_DAMAGE) {
        entry->baseline = entry->state;
        entry->origin = origin;
        entry->based = occasion->id;
        entry->matched = entry->read;
    }
    /* That a collection takes edits settles nothing else. */
    entry->alarms = origin == ORIGIN_PERSON ? 0 : entry->alarms & ~USUAL_ALARMS;
    entries_replace(&occasion->entries, entry->state, entry);
}
