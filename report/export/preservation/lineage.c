#include "report/export/preservation/lineage.h"

#include "report/store/directories.h"

#include <stdlib.h>

static const char *keep_version(struct string_list *versions, const char *version)
{
    for (size_t index = 0; index < versions->count; index++) {
        if (strcmp(versions->items[index], version) == 0) {
            return versions->items[index];
        }
    }
    string_list_add(versions, span_of_string(version));
    return versions->items[versions->count - 1];
}

bool lineage_load(struct lineage *lineage, struct database *database, int64_t scan)
{
    *lineage = (struct lineage){.database = database};
    loader_init(&lineage->loader, database);
    sqlite3_stmt *row = DATABASE_QUERY(
        database,
        "SELECT id, root, id || ' ' || started || ' ' || host, started * 1000000000, program_version, "
        "json_extract(options, '$.deep') FROM scan "
        "WHERE id <= ?1 AND root = (SELECT root FROM scan WHERE id = ?1) ORDER BY id DESC",
        scan);
    struct buffer scans = {0};
    while (database_step(database, row)) {
        struct past_scan past = {
            .id = sqlite3_column_int64(row, 0),
            .key = path_key_of(column_bytes(row, 1), column_bytes(row, 2)),
            .started = number_as_time(sqlite3_column_int64(row, 3)),
            .program_version = keep_version(&lineage->program_versions, column_string(row, 4)),
            .is_deep = sqlite3_column_int(row, 5),
        };
        buffer_append(&lineage->root, scans.size ? SPAN("") : column_bytes(row, 1));
        buffer_append(&scans, span_of(&past, sizeof past));
    }
    lineage->scans = (struct past_scan *)scans.data;
    lineage->count = scans.size / sizeof *lineage->scans;
    return !database->failed && lineage->count;
}

void lineage_free(struct lineage *lineage)
{
    buffer_free(&lineage->root);
    free(lineage->scans);
    string_list_free(&lineage->program_versions);
    loader_free(&lineage->loader);
    buffer_free(&lineage->directory);
}

static int64_t state_in(struct lineage *lineage, const struct past_scan *scan, const struct record *record)
{
    if (!lineage->directory_id || !span_equals(buffer_span(&lineage->directory), record->directory)) {
        lineage->directory.size = 0;
        buffer_append(&lineage->directory, record->directory);
        lineage->directory_id = directory_find(lineage->database, record->directory);
    }
    return stored_find(lineage->database, scan->id, lineage->directory_id, record->name);
}

static bool was_read_by(struct lineage *lineage, const struct past_scan *scan, int64_t state)
{
    return database_integer(
        lineage->database,
        DATABASE_QUERY(lineage->database,
                       "SELECT last >= ?2 AND NOT carried FROM member WHERE scan = ?1 AND first <= ?2 "
                       "ORDER BY first DESC LIMIT 1",
                       scan->id, state));
}

struct file_past lineage_of(struct lineage *lineage, const struct record *record)
{
    const struct past_scan *scan = lineage->scans;
    const struct past_scan *end = scan + lineage->count;
    int64_t carried = record->is_carried ? state_in(lineage, scan, record) : 0;
    while (record->is_carried && scan < end && !was_read_by(lineage, scan, carried)) {
        scan++;
    }
    if (scan == end) {
        return (struct file_past){0};
    }
    struct file_past past = {.reader = scan};
    while (record->digests.present && !past.earlier && ++scan < end) {
        int64_t state = state_in(lineage, scan, record);
        const struct record *before = state ? loader_get(&lineage->loader, state) : NULL;
        if (before && (before->digests.present & record->digests.present)) {
            past.earlier = scan;
            past.before = before;
        }
    }
    return past;
}
