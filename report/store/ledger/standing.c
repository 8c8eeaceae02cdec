#include "report/store/ledger/standing.h"

#include "io/base/numbers.h"
#include "report/store/ledger/collections.h"
#include "report/store/ledger/entries.h"
#include "report/store/scans.h"

#include <inttypes.h>

const unsigned fixity_periods[FIXITY_PERIODS] = {30, 90, 365};

struct query collections_chosen(struct database *database, int64_t collection)
{
    static const char sql[] =
        "SELECT id, name, root, (SELECT max(s.id) FROM occasion o JOIN scan s ON s.id = o.scan "
        "WHERE o.collection = c.id) FROM collection c WHERE ?1 IN (0, id) ORDER BY name";
    return (struct query){database, DATABASE_QUERY(database, sql, collection)};
}

bool collections_next(struct query *query, struct collection_facts *facts)
{
    if (!query_step(query)) {
        return false;
    }
    *facts = (struct collection_facts){sqlite3_column_int64(query->row, 0), column_bytes(query->row, 1),
                                       column_bytes(query->row, 2), sqlite3_column_int64(query->row, 3)};
    return true;
}

int64_t collection_choose(struct database *database, const char *name)
{
    int64_t collection = name ? collection_find(database, span_of_string(name), NULL) : 0;
    if (name && !collection) {
        database_fail(database, "there is no collection '%s'; 'assay report fixity summary' lists them",
                      name);
    }
    return collection;
}

static void warn_of_others(struct database *database, int64_t collection, struct messages *messages)
{
    struct query all = collections_chosen(database, 0);
    for (struct collection_facts other; collections_next(&all, &other);) {
        if (other.id != collection) {
            uint64_t alarms = collection_alarms(database, other.id);
            messages_warn(
                messages,
                "this leaves out the collection %.*s, which has %s open alarm%s; --collection chooses one",
                (int)other.name.size, (const char *)other.name.data, alarms ? GROUPED(alarms) : "no",
                alarms > 1 ? "s" : "");
        }
    }
}

int64_t collection_choose_scan(struct database *database, const char *name, int64_t wanted,
                               struct messages *messages)
{
    int64_t collection = collection_choose(database, name);
    if (collection && !wanted) {
        struct query chosen = collections_chosen(database, collection);
        for (struct collection_facts facts; collections_next(&chosen, &facts);) {
            wanted = facts.scan;
        }
        if (!wanted) {
            database_fail(database, "the database holds no scan of the collection '%s'", name);
        }
    }
    int64_t scan = scan_choose(database, wanted);
    if (!collection) {
        warn_of_others(database, collection_of_scan(database, scan), messages);
    } else if (collection != collection_of_scan(database, scan)) {
        database_fail(database, "scan %" PRId64 " is not of the collection '%s'", scan, name);
    }
    return scan;
}

struct fixity_summary fixity_summarize(struct database *database, int64_t collection)
{
    sqlite3_stmt *row =
        DATABASE_QUERY(database,
                       "SELECT files, verified_30, verified_90, verified_365, never_verified, "
                       "strftime('%s', oldest_check) FROM fixity_summary WHERE collection_id = ?1",
                       collection);
    struct fixity_summary summary = {0};
    while (database_step(database, row)) {
        int column = 0;
        summary.files = column_unsigned(row, column++);
        for (size_t period = 0; period < FIXITY_PERIODS; period++) {
            summary.verified[period] = column_unsigned(row, column++);
        }
        summary.never_verified = column_unsigned(row, column++);
        summary.oldest_check = sqlite3_column_int64(row, column);
    }
    return summary;
}

uint64_t fixity_share(const struct fixity_summary *summary, size_t period)
{
    return summary->files ? summary->verified[period] * WHOLE_SHARE / summary->files : 0;
}

struct query fixity_of_files(struct database *database, int64_t collection, int64_t limit)
{
    /* OFFSET keeps SQLite from sorting all rows before it applies the limit. */
    static const char sql[] =
        "SELECT * FROM (SELECT path_bytes, size, xxh3, md5, sha1, sha224, sha256, sha384, sha512, crc32, "
        "baseline_source, baseline_set, baseline_who, baseline_note, last_read, last_match, alarm "
        "FROM fixity WHERE collection_id = ?1 LIMIT ?2 OFFSET 0) ORDER BY 1";
    return (struct query){database, DATABASE_QUERY(database, sql, collection, limit)};
}

bool fixity_next(struct query *query, struct file_fixity *file)
{
    if (!query_step(query)) {
        return false;
    }
    int column = 0;
    file->path = column_bytes(query->row, column++);
    file->size = column_string(query->row, column++);
    for (enum digest_kind kind = 0; kind < DIGEST_COUNT; kind++) {
        file->digests[kind] = column_string(query->row, column++);
    }
    const char **const texts[] = {&file->source,    &file->set,        &file->who,  &file->note,
                                  &file->last_read, &file->last_match, &file->alarm};
    for (size_t index = 0; index < COUNT_OF(texts); index++) {
        *texts[index] = column_string(query->row, column++);
    }
    return true;
}

uint64_t fixity_count_files(struct database *database, int64_t collection)
{
    static const char sql[] = "SELECT sum(last - first + 1) FROM entry WHERE collection = ?1 AND role != ?2";
    return (uint64_t)database_integer(database, DATABASE_QUERY(database, sql, collection, ROLE_FOLDER));
}
