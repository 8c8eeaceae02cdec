#include "report/carry.h"

#include "report/scans.h"

/* The scans to draw on, newest first, and whether each made the same checks with at least the same digests.
 */
static const char bases_query[] =
    "SELECT old.id, old.finished IS NOT NULL, "
    "json_extract(old.options, '$.deep', '$.schemas', '$.policy_digest') = "
    "json_extract(new.options, '$.deep', '$.schemas', '$.policy_digest') AND NOT EXISTS (SELECT value FROM "
    "json_each(new.options, '$.digests') EXCEPT SELECT value FROM json_each(old.options, '$.digests')) "
    "FROM scan new JOIN scan old USING (root, shard, shards) WHERE new.id = ?1 AND old.id < ?1 ORDER BY "
    "old.id DESC";

/* Any new or changed module may claim what was text or unchecked, so those kinds depend on all the versions.
 */
static const char states_query[] = "WITH current AS MATERIALIZED (SELECT k.id FROM kind k, scan new, scan "
                                   "old WHERE new.id = ?1 AND old.id = ?2 AND "
                                   "iif(k.module IN ('', 'text'), old.modules = new.modules, "
                                   "k.module_version = json_extract(new.modules, '$.' || k.module))) "
                                   "SELECT d.path, s.name, s.size, s.modified, s.changed, iif(s.status != ?3 "
                                   "AND s.kind IN current, s.id, 0) "
                                   "FROM member m CROSS JOIN state s ON s.id BETWEEN m.first AND m.last "
                                   "CROSS JOIN directory d ON d.id = s.directory "
                                   "WHERE m.scan = ?2 AND s.type = ?4";

struct base {
    int64_t scan;
    bool is_alike;
};

static struct path_key key_of(const struct record *record)
{
    const int64_t facts[] = {(int64_t)record->size, record->modified, record->changed};
    return path_key_with(path_key_of(record->directory, record->name), span_of(facts, sizeof facts));
}

void carry_load(struct database *database, int64_t scan, struct key_table *table)
{
    struct buffer bases = {0};
    uint64_t count = 0;
    sqlite3_stmt *row = DATABASE_QUERY(database, bases_query, scan);
    for (bool is_complete = false; !is_complete && database_step(database, row);) {
        struct base base = {sqlite3_column_int64(row, 0), sqlite3_column_int(row, 2)};
        is_complete = sqlite3_column_int(row, 1);
        buffer_append(&bases, span_of(&base, sizeof base));
        struct tally tally = scan_tally(database, base.scan);
        count += tally_files(&tally);
    }
    sqlite3_reset(row);

    /* The newest word on a file stands, even where it is that the file must be read again. */
    key_table_init(table, count);
    for (size_t offset = 0; offset < bases.size; offset += sizeof(struct base)) {
        const struct base *base = (const struct base *)(bases.data + offset);
        row = DATABASE_QUERY(database, states_query, scan, base->scan, STATUS_ERROR, ENTRY_FILE);
        while (database_step(database, row)) {
            struct record record;
            record.directory = column_bytes(row, 0);
            record.name = column_bytes(row, 1);
            record.size = column_unsigned(row, 2);
            record.modified = sqlite3_column_int64(row, 3);
            record.changed = sqlite3_column_int64(row, 4);
            key_table_add(table, key_of(&record), base->is_alike ? sqlite3_column_int64(row, 5) : 0);
        }
    }
    buffer_free(&bases);
}

int64_t carry_find(const struct key_table *table, const struct record *record)
{
    const int64_t *state = key_table_find(table, key_of(record));
    return state ? *state : 0;
}
