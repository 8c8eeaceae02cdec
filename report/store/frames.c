#include "report/store/frames.h"

bool frames_exist(struct database *database, const char *module)
{
    struct query query =
        filter_query(NULL, database, "SELECT count(*) FROM kind WHERE ?1 = 0 AND module = ?3", 0, 0);
    sqlite3_bind_text(query.row, 3, module, -1, SQLITE_TRANSIENT);
    bool exist = false;
    while (query_step(&query)) {
        exist = column_unsigned(query.row, 0) > 0;
    }
    return exist;
}

#define SQL_IS_JUDGED "s.kind IN (SELECT id FROM kind WHERE module = ?3)"

struct query frames_of_scan(struct database *database, int64_t scan, const struct filter *filter,
                            const char *module, const char *names)
{
    static const char sql[] =
        "SELECT (SELECT path FROM directory WHERE id = s.directory), s.name, "
        "(SELECT json FROM document WHERE id = s.properties), " SQL_IS_JUDGED " AND " SQL_CHOSEN
        " FROM " SQL_STATES " WHERE m.scan = ?1 AND (" SQL_IS_JUDGED " OR CAST(s.name AS TEXT) LIKE ?4)";
    struct query query = filter_query(filter, database, sql, scan, 0);
    sqlite3_bind_text(query.row, 3, module, -1, SQLITE_TRANSIENT);
    sqlite3_bind_text(query.row, 4, names, -1, SQLITE_TRANSIENT);
    return query;
}

bool frames_next(struct query *query, struct stored_frame *frame)
{
    if (!query_step(query)) {
        return false;
    }
    *frame = (struct stored_frame){column_bytes(query->row, 0), column_bytes(query->row, 1),
                                   column_bytes(query->row, 2), column_unsigned(query->row, 3) != 0};
    return true;
}
