#include "report/store/scans.h"

#include "io/os/host.h"
#include "parsers/identify/registry.h"
#include "report/record/record.h"
#include "report/store/ledger/collections.h"
#include "report/store/ledger/occasion.h"
#include "report/write/json_writer.h"

#include <inttypes.h>

static void bind_modules(sqlite3_stmt *statement, int index, const struct scan_description *description)
{
    struct buffer text = {0};
    struct json_writer json = {.output = &text};
    json_begin_object(&json, NULL);
    const struct module *module = NULL;
    for (size_t place = 0; (module = modules_at(description->loaded, place)); place++) {
        json_string(&json, module->name, module->version);
    }
    json_end(&json);
    sqlite3_bind_text(statement, index, description->modules ? description->modules : buffer_string(&text),
                      -1, SQLITE_TRANSIENT);
    buffer_free(&text);
}

int64_t scan_insert(struct database *database, const struct scan_description *description)
{
    struct host_name host = host_name();
    database_run(database, "SAVEPOINT new_scan");
    sqlite3_stmt *insert = DATABASE_QUERY(
        database,
        "INSERT INTO scan (jobs, root, shown, host, modules, options, io, program_version, started) "
        "VALUES (?1, ?2, ?3, ?4, ?5, ?6, ?7, '" ASSAY_VERSION "', iif(?8, ?8, strftime('%s')))",
        description->jobs);
    bind_bytes(insert, 2, description->root);
    bind_shown(database, insert, 3, description->root);
    bind_string(insert, 4, description->host ? description->host : host.text);
    bind_modules(insert, 5, description);
    bind_string(insert, 6, description->options);
    bind_string(insert, 7, description->io);
    sqlite3_bind_int64(insert, 8, description->started);
    database_step(database, insert);
    int64_t scan = sqlite3_last_insert_rowid(database->connection);
    coverage_store(database, scan, description->coverage);
    if (description->collection) {
        occasion_insert(database, &(struct occasion_description){.collection = description->collection,
                                                                 .scan = scan,
                                                                 .time = scan_facts(database, scan).started});
    }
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
    *can_resume =
        scan && sqlite3_column_int(row, 1) && collection_of_scan(database, scan) == description->collection;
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

#define SQL_FACTS                                                                                  \
    "SELECT s.id, s.root, s.host, s.program_version, s.io, v.shard, s.options, s.modules, "        \
    "json_remove(s.options, '$.tool', '$.module'), s.started, s.finished, v.started, v.finished, " \
    "s.seconds, s.jobs, v.complete, json_extract(s.options, '$.deep'), "                           \
    "json_extract(s.options, '$.unpack'), "                                                        \
    "s.listed OR EXISTS (SELECT 1 FROM coverage WHERE scan = s.id AND length(text)), "             \
    "coalesce(json_extract(s.options, '$.oldest'), json_extract(s.options, '$.for')) IS NOT NULL " \
    "FROM scan s CROSS JOIN scans v ON v.scan_id = s.id "

static struct scan_facts facts_in(sqlite3_stmt *row)
{
    struct scan_facts facts;
    int column = 0;
    facts.id = sqlite3_column_int64(row, column++);
    facts.root = column_bytes(row, column++);
    facts.host = column_string(row, column++);
    facts.program_version = column_string(row, column++);
    facts.io = column_string(row, column++);
    facts.shard = column_string(row, column++);
    facts.options = column_bytes(row, column++);
    facts.modules = column_bytes(row, column++);
    facts.shareable_options = column_string(row, column++);
    facts.started = sqlite3_column_int64(row, column++);
    facts.finished = sqlite3_column_int64(row, column++);
    facts.started_text = column_string(row, column++);
    facts.finished_text = column_string(row, column++);
    facts.seconds = sqlite3_column_double(row, column++);
    facts.jobs = column_unsigned(row, column++);
    facts.is_complete = sqlite3_column_int(row, column++);
    facts.is_deep = sqlite3_column_int(row, column++);
    facts.is_unpacked = sqlite3_column_int(row, column++);
    facts.is_selection = sqlite3_column_int(row, column++);
    facts.is_rolling = sqlite3_column_int(row, column);
    return facts;
}

struct scan_facts scan_facts(struct database *database, int64_t scan)
{
    sqlite3_stmt *row = DATABASE_QUERY(database, SQL_FACTS "WHERE s.id = ?1", scan);
    return facts_in(database_step(database, row) ? row : NULL);
}

struct query scans_all(struct database *database)
{
    return (struct query){database, database_statement(database, SQL_FACTS "ORDER BY s.id")};
}

struct query scans_of_lineage(struct database *database, int64_t scan)
{
    static const char sql[] =
        SQL_FACTS "WHERE s.id <= ?1 AND s.root = (SELECT root FROM scan WHERE id = ?1) ORDER BY s.id DESC";
    return (struct query){database, DATABASE_QUERY(database, sql, scan)};
}

/* SQL conditions on two scans, `new` and `s`. The second: `new` is complete, was given the root or all the
 * paths that `s` was, and left out no more. */
#define SQL_IS_LATER "(new.root, new.shard, new.shards) = (s.root, s.shard, s.shards) AND new.id > s.id"
#define SQL_COVERS_AS_MUCH                                                                               \
    "new.finished IS NOT NULL AND NOT new.listed AND "                                                   \
    "NOT EXISTS (SELECT text FROM coverage WHERE scan = new.id AND excludes EXCEPT "                     \
    "SELECT text FROM coverage WHERE scan = s.id AND excludes) AND "                                     \
    "NOT EXISTS (SELECT 1 FROM coverage old WHERE old.scan = s.id AND NOT old.excludes AND NOT EXISTS (" \
    "SELECT 1 FROM coverage WHERE scan = new.id AND NOT excludes AND text IN (x'', old.text)))"

struct query scans_to_prune(struct database *database, int64_t wanted, int64_t keep, const char *date)
{
    static const char sql[] =
        SQL_FACTS "WHERE iif(?1, s.id = ?1, (?3 IS NULL OR s.started < CAST(strftime('%s', ?3) AS INTEGER)) "
                  "AND ?2 <= (SELECT count(finished) FROM scan new WHERE " SQL_IS_LATER
                  ") AND (s.finished IS NULL OR s.listed OR EXISTS ("
                  "SELECT 1 FROM scan new WHERE " SQL_IS_LATER " AND " SQL_COVERS_AS_MUCH "))) "
                  "ORDER BY s.id";
    sqlite3_stmt *row = DATABASE_QUERY(database, sql, wanted, keep);
    bind_string(row, 3, date);
    return (struct query){database, row};
}

bool scans_next(struct query *query, struct scan_facts *facts)
{
    if (!query_step(query)) {
        return false;
    }
    *facts = facts_in(query->row);
    return true;
}

bool scans_take_date(struct database *database, const char *text)
{
    sqlite3_stmt *query = database_statement(database, "SELECT date(?1, '+0 days') = ?1");
    bind_string(query, 1, text);
    return database_integer(database, query);
}

void scan_add_root_directory(struct database *database, int64_t scan, struct buffer *path)
{
    sqlite3_stmt *row =
        DATABASE_QUERY(database, "SELECT rtrim(root, '/') || '/' FROM scan WHERE id = ?1", scan);
    while (database_step(database, row)) {
        buffer_append(path, column_bytes(row, 0));
    }
}

bool scan_is_complete(struct database *database, int64_t scan)
{
    return database_integer(
        database, DATABASE_QUERY(database, "SELECT finished IS NOT NULL FROM scan WHERE id = ?1", scan));
}

unsigned scan_digests(struct database *database, int64_t scan)
{
    sqlite3_stmt *row = DATABASE_QUERY(
        database, "SELECT value FROM scan, json_each(options, '$.digests') WHERE scan.id = ?1", scan);
    unsigned digests = 0;
    for (enum digest_kind kind = 0; database_step(database, row);) {
        if (digest_from_name(column_bytes(row, 0), &kind)) {
            digests |= DIGEST_BIT(kind);
        }
    }
    return digests;
}

bool scan_has_signatures(struct database *database, int64_t scan)
{
    return database_integer(
        database,
        DATABASE_QUERY(database,
                       "SELECT json_extract(options, '$.signatures') IS NOT NULL FROM scan WHERE id = ?1",
                       scan));
}

bool scan_has_digest(struct database *database, int64_t scan, const char *name)
{
    enum digest_kind kind = 0;
    return digest_from_name(span_of_string(name), &kind) && (scan_digests(database, scan) & DIGEST_BIT(kind));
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
