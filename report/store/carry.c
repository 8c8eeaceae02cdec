#include "report/store/carry.h"

#include "parsers/identify/registry.h"
#include "report/store/packed.h"
#include "report/store/runs.h"
#include "report/store/scans.h"

#define SQL_CHECKS \
    "'$.deep', '$.schemas', '$.policy_digest', '$.unpack', '$.module', '$.tool', '$.signatures'"

/* The scans to draw on, newest first; whether each was a complete walk, behind which there is no need to
 * look; and whether it made the same checks with at least the same digests.
 */
static const char bases_query[] =
    "SELECT old.id, old.finished IS NOT NULL AND NOT old.listed, "
    "json_extract(old.options, " SQL_CHECKS ") = json_extract(new.options, " SQL_CHECKS ") "
    "AND NOT EXISTS (SELECT value FROM "
    "json_each(new.options, '$.digests') EXCEPT SELECT value FROM json_each(old.options, '$.digests')) "
    /* A new or changed module may claim any file: a tar, for one, can start like any other format. */
    "AND old.modules = new.modules "
    "FROM scan new JOIN scan old USING (root, shard, shards) WHERE new.id = ?1 AND old.id < ?1 ORDER BY "
    "old.id DESC";

/* The kinds that the scan ?2 found as the scan ?1 would. A container's rows depend on what was excluded. */
#define SQL_CURRENT                                                                                   \
    "WITH current AS (SELECT k.id FROM kind k, scan new, scan old WHERE new.id = ?1 AND old.id = ?2 " \
    "AND (k.module = '' OR k.module_version = json_extract(new.modules, '$.' || k.module)) "          \
    "AND NOT (json_extract(new.options, '$.unpack') AND instr(?5, ' ' || k.module || ' ') AND "       \
    "json_extract(old.options, '$.exclude') != json_extract(new.options, '$.exclude'))) "

#define CONTAINERS_PARAMETER 5 /* the names of the modules that have members, each between spaces */

static const char states_query[] = SQL_CURRENT
    "SELECT d.path, s.name, s.size, s.modified, s.changed, iif(s.status != ?3 AND s.kind IN current, s.id, "
    "0) "
    "FROM member m CROSS JOIN state s ON s.id BETWEEN m.first AND m.last "
    "CROSS JOIN directory d ON d.id = s.directory WHERE m.scan = ?2 AND s.type = ?4 AND s.container = 0";

static const char stale_containers_query[] = SQL_CURRENT
    "SELECT id, path FROM directory WHERE id IN (SELECT s.container FROM member m CROSS JOIN state s ON s.id "
    "BETWEEN m.first AND m.last WHERE m.scan = ?2 AND s.container AND (s.status = ?3 OR s.kind NOT IN "
    "current))";

struct base {
    int64_t scan;
    bool is_alike;
};

static struct path_key key_of(const struct record *record)
{
    const int64_t facts[] = {(int64_t)record->size, record->modified, record->changed};
    return path_key_with(path_key_of(record->directory, record->name), span_of(facts, sizeof facts));
}

static sqlite3_stmt *query_states(struct database *database, const char *query, int64_t scan, int64_t base)
{
    struct buffer containers = {0};
    for (const struct module *const *module = registry_modules; *module; module++) {
        if ((*module)->has_members) {
            buffer_printf(&containers, " %s ", (*module)->name);
        }
    }
    sqlite3_stmt *row = DATABASE_QUERY(database, query, scan, base, STATUS_ERROR, ENTRY_FILE);
    sqlite3_bind_text(row, CONTAINERS_PARAMETER, buffer_string(&containers), -1, SQLITE_TRANSIENT);
    buffer_free(&containers);
    return row;
}

/* A container stands only if all that it holds does. */
static void find_stale_containers(struct database *database, int64_t scan, int64_t base, struct map *keys)
{
    sqlite3_stmt *row = query_states(database, stale_containers_query, scan, base);
    while (database_step(database, row)) {
        struct span path =
            span_first(column_bytes(row, 1), packed_outermost(database, base, sqlite3_column_int64(row, 0)));
        struct path_key key = path_key_of(path_directory(path), span_from(path, path_directory(path).size));
        map_get(keys, span_of(&key, sizeof key));
    }
}

static bool is_among(const struct map *keys, const struct record *record)
{
    struct path_key key = path_key_of(record->directory, record->name);
    return map_find(keys, span_of(&key, sizeof key));
}

static void load_base(struct database *database, int64_t scan, const struct base *base,
                      struct key_table *table)
{
    struct map stale = {0};
    if (packed_totals(database, base->scan).members) {
        find_stale_containers(database, scan, base->scan, &stale);
    }
    sqlite3_stmt *row = query_states(database, states_query, scan, base->scan);
    while (database_step(database, row)) {
        struct record record;
        record.directory = column_bytes(row, 0);
        record.name = column_bytes(row, 1);
        record.size = column_unsigned(row, 2);
        record.modified = sqlite3_column_int64(row, 3);
        record.changed = sqlite3_column_int64(row, 4);
        bool stands = base->is_alike && !(stale.count && is_among(&stale, &record));
        key_table_add(table, key_of(&record), stands ? sqlite3_column_int64(row, 5) : 0);
    }
    map_clear(&stale);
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
        count += runs_count_files(database, base.scan);
    }
    sqlite3_reset(row);

    /* The newest word on a file stands, even where it is that the file must be read again. */
    key_table_init(table, count);
    for (size_t offset = 0; offset < bases.size; offset += sizeof(struct base)) {
        load_base(database, scan, (const struct base *)(bases.data + offset), table);
    }
    buffer_free(&bases);
}

int64_t carry_find(const struct key_table *table, const struct record *record)
{
    const int64_t *state = key_table_find(table, key_of(record));
    return state ? *state : 0;
}
