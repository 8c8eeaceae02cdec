#include "report/store/ledger/collections.h"

#include "report/store/ledger/entries.h"

int64_t collection_find(struct database *database, struct span name, struct buffer *root)
{
    sqlite3_stmt *row = database_statement(database, "SELECT id, root FROM collection WHERE name = ?1");
    bind_bytes(row, 1, name);
    if (!database_step(database, row)) {
        return 0;
    }
    int64_t id = sqlite3_column_int64(row, 0);
    if (root) {
        buffer_append(root, column_bytes(row, 1));
    }
    sqlite3_reset(row);
    return id;
}

/* Of several with one root, the one that was scanned last. */
static int64_t find_by_root(struct database *database, struct span root, bool must_be_nameless)
{
    sqlite3_stmt *query =
        DATABASE_QUERY(database,
                       "SELECT id FROM collection c WHERE root = ?2 AND (name = root OR NOT ?1) "
                       "ORDER BY (SELECT max(id) FROM occasion WHERE collection = c.id) DESC",
                       must_be_nameless);
    bind_bytes(query, 2, root);
    return database_integer(database, query);
}

bool collection_find_around(struct database *database, struct span root, struct buffer *name)
{
    if (find_by_root(database, root, false)) {
        return false;
    }
    sqlite3_stmt *row = database_statement(
        database,
        "SELECT name FROM collection WHERE substr(?1, 1, length(root) + 1) = CAST(root || '/' AS BLOB) "
        "ORDER BY length(root) DESC LIMIT 1");
    bind_bytes(row, 1, root);
    while (database_step(database, row)) {
        buffer_append(name, column_bytes(row, 0));
    }
    return name->size > 0;
}

static void run_with_text(struct database *database, const char *sql, int64_t collection, struct span text)
{
    sqlite3_stmt *statement = DATABASE_QUERY(database, sql, collection);
    bind_bytes(statement, 2, text);
    bind_shown(database, statement, 3, text);
    database_step(database, statement);
}

static int64_t find_or_make(struct database *database, const struct collection_choice *choice)
{
    struct span name = choice->name.size ? choice->name : choice->root;
    int64_t id = choice->name.size ? 0 : find_by_root(database, choice->root, false);
    if (!id) {
        id = collection_find(database, name, NULL);
    }
    if (id) {
        return id;
    }
    id = find_by_root(database, choice->root, true);
    if (id) {
        run_with_text(database, "UPDATE collection SET name = ?2, shown = ?3 WHERE id = ?1", id, name);
        return id;
    }
    run_with_text(database, "INSERT INTO collection (alarms, name, shown, root) VALUES (?1, ?2, ?3, x'')",
                  USUAL_ALARMS, name);
    return sqlite3_last_insert_rowid(database->connection);
}

int64_t collection_take(struct database *database, const struct collection_choice *choice)
{
    int64_t id = find_or_make(database, choice);
    run_with_text(database,
                  "UPDATE collection SET root = ?2, root_shown = ?3, root_since = "
                  "(SELECT coalesce(max(id) + 1, 0) FROM occasion WHERE collection = ?1) "
                  "WHERE id = ?1 AND root != ?2",
                  id, choice->root);
    if (choice->alarms) {
        database_step(database, DATABASE_QUERY(database, "UPDATE collection SET alarms = ?2 WHERE id = ?1",
                                               id, choice->alarms | ALARM_BIT(EVENT_CORRUPTED)));
    }
    return id;
}

int64_t collection_of_scan(struct database *database, int64_t scan)
{
    return database_integer(
        database, DATABASE_QUERY(database, "SELECT collection FROM occasion WHERE scan = ?1", scan));
}

uint64_t collection_alarms(struct database *database, int64_t collection)
{
    return (uint64_t)database_integer(
        database,
        DATABASE_QUERY(database, "SELECT alarms FROM collections WHERE collection_id = ?1", collection));
}

int64_t collection_last_scanned(struct database *database, int64_t collection)
{
    return database_integer(
        database, DATABASE_QUERY(database, "SELECT max(time) FROM occasion WHERE collection = ?1 AND scan",
                                 collection));
}

unsigned collection_needed_digests(struct database *database, int64_t collection)
{
    /* Most collections never had a manifest, and their entries need not be gone through. */
    sqlite3_stmt *row = DATABASE_QUERY(
        database,
        "SELECT max(xxh3), max(md5), max(sha1), max(sha224), max(sha256), max(sha384), max(sha512), "
        "max(crc32) "
        "FROM (SELECT 1 FROM occasion WHERE collection = ?1 AND manifest IS NOT NULL LIMIT 1) "
        "CROSS JOIN entry e ON e.collection = ?1 AND e.origin = ?2 AND e.matched = 0 "
        "CROSS JOIN state b ON b.id BETWEEN e.first + e.baseline_shift AND e.last + e.baseline_shift",
        collection, ORIGIN_MANIFEST);
    struct digests digests = {0};
    while (database_step(database, row)) {
        column_digests(row, 0, &digests);
    }
    return digests.present;
}
