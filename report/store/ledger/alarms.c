#include "report/store/ledger/alarms.h"

#include "io/base/numbers.h"
#include "report/store/ledger/ledger.h"

const char *alarm_name(enum alarm_kind kind)
{
    static const char *const names[ALARM_KIND_COUNT] = {
        "corrupted", "empty-folder", "unreadable", "removed", "modified",
        "disputed",  "verdict",      "moved",      "added",
    };
    return names[kind];
}

const char *alarm_advice(enum alarm_kind kind)
{
    static const char *const advice[ALARM_KIND_COUNT] = {
        [ALARM_CORRUPTED] =
            ("The content changed with no sign of an edit. Restore the file from another copy, and have "
             "the storage checked."),
        [ALARM_EMPTY_FOLDER] = "The folder is suddenly empty. Is it mounted? If not, mount it.",
        [ALARM_UNREADABLE] = "The file could not be read. Have the permissions and the storage checked.",
        [ALARM_REMOVED] = "The file is gone. Put it back, unless it was meant to go.",
        [ALARM_MODIFIED] = "The file was edited or replaced. Restore it, unless that was meant.",
        [ALARM_DISPUTED] =
            "A manifest disagrees with the baseline. Find out which is right; accepting keeps the baseline.",
        [ALARM_VERDICT] =
            "The same content is now judged differently. Look at its findings, and then accept it.",
        [ALARM_MOVED] = "The file has a new name or place. Accept that if it was meant.",
        [ALARM_ADDED] = "The file is new. Accept it if it belongs here.",
    };
    return advice[kind];
}

bool alarm_from_name(struct span name, enum alarm_kind *kind)
{
    for (*kind = 0; *kind < ALARM_KIND_COUNT; (*kind)++) {
        if (span_equals(name, span_of_string(alarm_name(*kind)))) {
            return true;
        }
    }
    return false;
}

enum alarm_kind alarm_kind_of(unsigned alarms, bool is_in_empty_folder)
{
    /* In the order of ledger.sql's views. */
    static const struct {
        enum event_kind event;
        enum alarm_kind alarm;
    } order[] = {
        {EVENT_REMOVED, ALARM_REMOVED},     {EVENT_UNREADABLE, ALARM_UNREADABLE},
        {EVENT_CORRUPTED, ALARM_CORRUPTED}, {EVENT_MODIFIED, ALARM_MODIFIED},
        {EVENT_DISPUTED, ALARM_DISPUTED},   {EVENT_VERDICT, ALARM_VERDICT},
        {EVENT_MOVED, ALARM_MOVED},
    };
    if (is_in_empty_folder) {
        return ALARM_EMPTY_FOLDER;
    }
    for (size_t index = 0; index < COUNT_OF(order); index++) {
        if (alarms & ALARM_BIT(order[index].event)) {
            return order[index].alarm;
        }
    }
    return ALARM_ADDED;
}

struct alarm_counts alarms_count(struct database *database, int64_t collection)
{
    sqlite3_stmt *row = DATABASE_QUERY(database,
                                       "SELECT alarms, folder, last - first + 1 FROM entry INDEXED BY "
                                       "entry_with_alarm WHERE collection = ?1 AND alarms",
                                       collection);
    struct alarm_counts counts = {0};
    struct map folders = {0};
    while (database_step(database, row)) {
        int64_t folder = sqlite3_column_int64(row, 1);
        if (folder) {
            map_get(&folders, span_of(&folder, sizeof folder));
        } else {
            counts.by_kind[alarm_kind_of((unsigned)sqlite3_column_int(row, 0), false)] +=
                column_unsigned(row, 2);
            counts.all += column_unsigned(row, 2);
        }
    }
    counts.by_kind[ALARM_EMPTY_FOLDER] = folders.count;
    counts.all += folders.count;
    map_clear(&folders);
    return counts;
}

uint64_t alarms_in_database(struct database *database)
{
    return (uint64_t)database_integer(database,
                                      database_statement(database, "SELECT sum(alarms) FROM collections"));
}

void alarms_add_counts(struct buffer *text, const struct alarm_counts *counts)
{
    const char *separator = "";
    for (enum alarm_kind kind = 0; kind < ALARM_KIND_COUNT; kind++) {
        if (counts->by_kind[kind]) {
            buffer_printf(text, "%s%s %s", separator, GROUPED(counts->by_kind[kind]), alarm_name(kind));
            separator = ", ";
        }
    }
}

struct query alarms_of_kind(struct database *database, int64_t collection, enum alarm_kind kind,
                            int64_t limit)
{
    /* OFFSET keeps SQLite from sorting all rows before it applies the limit. */
    static const char sql[] =
        "SELECT * FROM (SELECT path_bytes, files, since, since_scan, last_match, digest, expected, found, "
        "expected_size, found_size FROM alarms WHERE collection_id = ?1 AND kind = ?3 LIMIT ?2 OFFSET 0) "
        "ORDER BY 1";
    sqlite3_stmt *row = DATABASE_QUERY(database, sql, collection, limit);
    bind_string(row, 3, alarm_name(kind));
    return (struct query){database, row};
}

bool alarms_next(struct query *query, struct alarm *alarm)
{
    if (!query_step(query)) {
        return false;
    }
    int column = 0;
    alarm->path = column_bytes(query->row, column++);
    alarm->files = column_unsigned(query->row, column++);
    const char **const texts[] = {&alarm->since,         &alarm->since_scan, &alarm->last_match,
                                  &alarm->digest,        &alarm->expected,   &alarm->found,
                                  &alarm->expected_size, &alarm->found_size};
    for (size_t index = 0; index < COUNT_OF(texts); index++) {
        *texts[index] = column_string(query->row, column++);
    }
    return true;
}
