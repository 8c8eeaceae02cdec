#include "report/store/scans.h"

#include "io/base/escape.h"
#include "parsers/identify/registry.h"

#include <inttypes.h>
#include <sys/utsname.h>

static void bind_modules(sqlite3_stmt *statement, int index, const struct scan_description *description)
{
    struct buffer json = {0};
    const struct module *module = NULL;
    for (size_t place = 0; (module = modules_at(description->loaded, place)); place++) {
        buffer_printf(&json, "%c\"%s\":", place ? ',' : '{', module->name);
        escape_as_json(&json, span_of_string(module->version));
    }
    buffer_add_byte(&json, '}');
    sqlite3_bind_text(statement, index, description->modules ? description->modules : buffer_string(&json),
                      -1, SQLITE_TRANSIENT);
    buffer_free(&json);
}

int64_t scan_insert(struct database *database, const struct scan_description *description)
{
    struct utsname system = {0};
    uname(&system);
    database_run(database, "SAVEPOINT new_scan");
    sqlite3_stmt *insert = DATABASE_QUERY(
        database,
        "INSERT INTO scan (jobs, root, shown, host, modules, options, io, program_version, started) "
        "VALUES (?1, ?2, ?3, ?4, ?5, ?6, ?7, '" ASSAY_VERSION "', strftime('%s'))",
        description->jobs);
    bind_bytes(insert, 2, description->root);
    bind_shown(database, insert, 3, description->root);
    bind_string(insert, 4, description->host ? description->host : system.nodename);
    bind_modules(insert, 5, description);
    bind_string(insert, 6, description->options);
    bind_string(insert, 7, description->io);
    database_step(database, insert);
    int64_t scan = sqlite3_last_insert_rowid(database->connection);
    coverage_store(database, scan, description->coverage);
    database_run(database, "RELEASE new_scan");
    return scan;
}

int64_t scan_find_latest(struct database *database, const struct scan_description *description,
                         bool *can_resume)
{
    struct shard shard = description->coverage->shard;
    sqlite3_stmt *row =
        DATABASE_QUERY(database,
                       "SELECT id, finished IS NULL AND options = ?4 AND modules = ?5 FROM scan "
                       "WHERE shard = ?1 AND shards = ?2 AND root = ?3 ORDER BY id DESC",
                       (int64_t)shard.index, (int64_t)shard.count);
    bind_bytes(row, 3, description->root);
    bind_string(row, 4, description->options);
    bind_modules(row, 5, description);
    int64_t scan = database_step(database, row) ? sqlite3_column_int64(row, 0) : 0;
    *can_resume = scan && sqlite3_column_int(row, 1);
    sqlite3_reset(row);
    return scan;
}

int64_t scan_choose(struct database *database, int64_t wanted)
{
    int64_t scan = database_integer(
        database, DATABASE_QUERY(database, "SELECT max(id) FROM scan WHERE ?1 IN (0, id)", wanted));
    if (!scan && wanted) {
        database_fail(database, "there is no scan %" PRId64 "; 'assay report scans' lists them", wanted);
    } else if (!scan) {
        database_fail(database, "the database holds no scan");
    }
    return scan;
}

bool scan_is_complete(struct database *database, int64_t scan)
{
    return database_integer(
        database, DATABASE_QUERY(database, "SELECT finished IS NOT NULL FROM scan WHERE id = ?1", scan));
}

bool scan_has_digest(struct database *database, int64_t scan, const char *name)
{
    sqlite3_stmt *query = DATABASE_QUERY(
        database, "SELECT 1 FROM scan, json_each(options, '$.digests') WHERE scan.id = ?1 AND value = ?2",
        scan);
    bind_string(query, 2, name);
    return database_integer(database, query);
}

struct tally scan_tally(struct database *database, int64_t scan)
{
    struct tally tally = {0};
    sqlite3_stmt *row =
        DATABASE_QUERY(database, "SELECT status, files, bytes FROM kind_total WHERE scan = ?1", scan);
    while (database_step(database, row)) {
        tally.files[column_below(database, row, 0, STATUS_COUNT)] += column_unsigned(row, 1);
        tally.bytes += column_unsigned(row, 2);
    }
    return tally;
}

uint64_t scan_policy_failures(struct database *database, int64_t scan)
{
    return (uint64_t)database_integer(
        database, DATABASE_QUERY(database, "SELECT policy_failures FROM scan WHERE id = ?1", scan));
}
