#include "report/store/packed.h"

#include "report/store/stored.h"

struct packed_totals packed_totals(struct database *database, int64_t scan)
{
    struct packed_totals totals = {0};
    sqlite3_stmt *row =
        DATABASE_QUERY(database, "SELECT members, member_bytes FROM scan WHERE id = ?1", scan);
    while (database_step(database, row)) {
        totals = (struct packed_totals){column_unsigned(row, 0), column_unsigned(row, 1)};
    }
    return totals;
}

size_t packed_outermost(struct database *database, int64_t scan, int64_t directory)
{
    static const char query[] =
        "WITH RECURSIVE above AS (SELECT parent, name, path FROM directory WHERE id = ?2 UNION "
        "SELECT d.parent, d.name, d.path FROM above JOIN directory d ON d.id = above.parent) "
        "SELECT length(above.path) - 1 FROM above CROSS JOIN state s ON s.directory = above.parent AND "
        "s.name = substr(above.name, 1, length(above.name) - 1) WHERE s.container = 0 AND " SQL_IN_SCAN;
    return (size_t)database_integer(database, DATABASE_QUERY(database, query, scan, directory));
}

static void add_state(struct buffer *states, sqlite3_stmt *row)
{
    int64_t state = sqlite3_column_int64(row, 0);
    buffer_append(states, span_of(&state, sizeof state));
}

void packed_add_orphans(struct database *database, int64_t scan, struct buffer *states)
{
    if (packed_totals(database, scan).members == 0) {
        return;
    }
    sqlite3_stmt *row = DATABASE_QUERY(
        database, "SELECT s.id, s.container FROM " SQL_STATES " WHERE m.scan = ?1 AND s.container", scan);
    bool is_orphan = false;
    for (int64_t container = 0; database_step(database, row); container = sqlite3_column_int64(row, 1)) {
        if (sqlite3_column_int64(row, 1) != container) {
            is_orphan = packed_outermost(database, scan, sqlite3_column_int64(row, 1)) == 0;
        }
        if (is_orphan) {
            add_state(states, row);
        }
    }
}

void packed_add_members(struct database *database, int64_t scan, int64_t container, struct buffer *states)
{
    static const char inside_query[] =
        "SELECT d.id FROM state s JOIN directory d ON d.parent = s.directory AND "
        "d.name = CAST(s.name || '/' AS BLOB) WHERE s.id = ?1";
    static const char base_query[] =
        "SELECT old.id FROM scan new JOIN scan old USING (root, shard, shards) WHERE new.id = ?1 AND old.id "
        "< ?1 "
        "AND (SELECT last FROM member WHERE scan = old.id AND first <= ?2 ORDER BY first DESC LIMIT 1) >= ?2 "
        "ORDER BY old.id DESC";
    static const char members_query[] = "WITH RECURSIVE below (id) AS (SELECT ?2 UNION SELECT d.id FROM "
                                        "below JOIN directory d ON d.parent = below.id) "
                                        "SELECT s.id FROM below CROSS JOIN state s ON s.directory = below.id "
                                        "WHERE s.container AND " SQL_IN_SCAN;
    int64_t inside = database_integer(database, DATABASE_QUERY(database, inside_query, container));
    if (!inside) {
        return;
    }
    int64_t base = database_integer(database, DATABASE_QUERY(database, base_query, scan, container));
    sqlite3_stmt *row = DATABASE_QUERY(database, members_query, base, inside);
    while (database_step(database, row)) {
        add_state(states, row);
    }
}
