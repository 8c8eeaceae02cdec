#include "report/store/states.h"

#include "report/store/gravity.h"

#include <inttypes.h>

struct query states_with_findings(struct database *database, int64_t scan)
{
    static const char sql[] = "SELECT f.state, f.rule FROM " SQL_FINDINGS " WHERE m.scan = ?1";
    return (struct query){database, DATABASE_QUERY(database, sql, scan)};
}

struct query states_with_policies(struct database *database, int64_t scan)
{
    static const char sql[] =
        "SELECT s.id, s.policies FROM " SQL_STATES " WHERE m.scan = ?1 AND s.policies ORDER BY 2";
    return (struct query){database, DATABASE_QUERY(database, sql, scan)};
}

struct query states_with_problems(struct database *database, int64_t scan, const struct filter *filter,
                                  const char *rule, int64_t limit)
{
    static const char sql[] =
        "SELECT f.state, count(*) OVER () FROM " SQL_FINDINGS " "
        "CROSS JOIN rule r ON r.id = f.rule CROSS JOIN state s ON s.id = f.state "
        "CROSS JOIN directory d ON d.id = s.directory "
        "WHERE m.scan = ?1 AND iif(?3 IS NULL, r.level != 'info' OR " SQL_HAS_RULES ", r.name = ?3) "
        "AND " SQL_CHOSEN " GROUP BY f.state ORDER BY min(" SQL_GRAVITY "), d.path, s.name LIMIT ?2";
    struct query query = gravity_query(filter, database, sql, scan, limit);
    bind_string(query.row, 3, rule);
    return query;
}

struct query states_failing_policies(struct database *database, int64_t scan, const struct filter *filter,
                                     int64_t limit)
{
    static const char sql[] =
        "SELECT s.id, count(*) OVER () FROM " SQL_CHOSEN_STATES " s "
        "CROSS JOIN directory d ON d.id = s.directory WHERE s.fails_policy ORDER BY d.path, s.name LIMIT ?2";
    return filter_query(filter, database, sql, scan, limit);
}

struct query states_by_path(struct database *database, const int64_t *states, size_t count)
{
    static const char sql[] =
        "SELECT s.id, item.key FROM json_each(?1) item CROSS JOIN state s ON s.id = item.value "
        "CROSS JOIN directory d ON d.id = s.directory ORDER BY d.path, s.name";
    sqlite3_stmt *row = database_statement(database, sql);
    bind_ids(row, 1, states, count);
    return (struct query){database, row};
}

bool states_next_pair(struct query *query, int64_t *state, int64_t *number)
{
    if (!query_step(query)) {
        return false;
    }
    *state = sqlite3_column_int64(query->row, 0);
    *number = sqlite3_column_int64(query->row, 1);
    return true;
}

/* NULL, in which every column is empty, if there is none. */
static sqlite3_stmt *find_row(struct database *database, const char *sql, int64_t id)
{
    sqlite3_stmt *row = DATABASE_QUERY(database, sql, id);
    return database_step(database, row) ? row : NULL;
}

struct span states_document(struct database *database, int64_t id)
{
    return column_bytes(find_row(database, "SELECT json FROM document WHERE id = ?1", id), 0);
}

struct span states_path(struct database *database, int64_t state)
{
    static const char sql[] =
        "SELECT d.path || s.name FROM state s JOIN directory d ON d.id = s.directory WHERE s.id = ?1";
    return column_bytes(find_row(database, sql, state), 0);
}

struct kind states_kind(struct database *database, int64_t id)
{
    static const char sql[] =
        "SELECT mime, format, version, puid, module, module_version, profiles FROM kind WHERE id = ?1";
    sqlite3_stmt *row = find_row(database, sql, id);
    struct kind kind;
    for (int index = 0; index < KIND_PARTS; index++) {
        kind.parts[index] = column_string(row, index);
    }
    return kind;
}

#define SQL_CONTENT "SELECT s.id, s.size, s.xxh3 FROM " SQL_STATES " WHERE m.scan = ?1 AND s.size > 0"

struct query states_with_content(struct database *database, int64_t scan, const struct filter *filter)
{
    return filter_query(filter, database, filter ? SQL_CONTENT " AND " SQL_CHOSEN : SQL_CONTENT, scan, 0);
}

bool states_next_content(struct query *query, struct state_content *content)
{
    while (query_step(query)) {
        struct span xxh3 = column_bytes(query->row, 2);
        *content = (struct state_content){sqlite3_column_int64(query->row, 0), column_unsigned(query->row, 1),
                                          xxh3.data};
        if (xxh3.size == XXH3_SIZE && content->state > 0) {
            return true;
        }
    }
    return false;
}

struct query states_with_measures(struct database *database, int64_t scan)
{
    static const char sql[] = "SELECT s.status, s.size, s.modified FROM " SQL_STATES " WHERE m.scan = ?1";
    return (struct query){database, DATABASE_QUERY(database, sql, scan)};
}

bool states_next_measures(struct query *query, struct state_measures *measures)
{
    if (!query_step(query)) {
        return false;
    }
    measures->status = column_below(query->database, query->row, 0, STATUS_COUNT);
    measures->size = column_unsigned(query->row, 1);
    measures->has_time = sqlite3_column_type(query->row, 2) != SQLITE_NULL;
    measures->modified = sqlite3_column_int64(query->row, 2);
    return true;
}

#define SQL_BRIEF "s.directory, s.name, s.type, s.status, s.size, s.kind"

enum brief_column {
    BRIEF_DIRECTORY,
    BRIEF_NAME,
    BRIEF_TYPE,
    BRIEF_STATUS,
    BRIEF_SIZE,
    BRIEF_KIND,
    BRIEF_COLUMNS
};

struct query states_in_run(struct database *database, sqlite3_stmt **statement, struct run run)
{
    static const char sql[] =
        "SELECT " SQL_BRIEF ", s.id, s.modified, "
        "CASE s.type WHEN ?3 THEN (SELECT json FROM document WHERE id = s.properties) ELSE s.xxh3 END "
        "FROM state s WHERE s.id BETWEEN ?1 AND ?2";
    sqlite3_stmt *row = database_own_statement(database, statement, sql);
    sqlite3_bind_int64(row, 1, run.first);
    sqlite3_bind_int64(row, 2, run.last);
    sqlite3_bind_int(row, 3, ENTRY_SYMLINK);
    return (struct query){database, row};
}

bool states_next_brief(struct query *query, struct brief_state *state)
{
    if (!query_step(query)) {
        return false;
    }
    sqlite3_stmt *row = query->row;
    *state = (struct brief_state){
        .directory = sqlite3_column_int64(row, BRIEF_DIRECTORY),
        .name = column_bytes(row, BRIEF_NAME),
        .type = column_below(query->database, row, BRIEF_TYPE, ENTRY_TYPE_COUNT),
        .status = column_below(query->database, row, BRIEF_STATUS, STATUS_COUNT),
        .size = column_unsigned(row, BRIEF_SIZE),
        .kind = sqlite3_column_int64(row, BRIEF_KIND),
        .id = sqlite3_column_int64(row, BRIEF_COLUMNS),
        .modified = sqlite3_column_int64(row, BRIEF_COLUMNS + 1),
        .content = column_bytes(row, BRIEF_COLUMNS + 2),
    };
    return true;
}

struct state_visitor {
    visit_state *visit;
    void *self;
    unsigned wanted;
    struct span digests[DIGEST_COUNT];
};

static struct span value_bytes(sqlite3_value *value)
{
    const void *bytes = sqlite3_value_blob(value);
    return bytes ? span_of(bytes, (size_t)sqlite3_value_bytes(value)) : SPAN("");
}

/* A function of SQL, which gets a row's values without leaving and entering the query for each row. */
static void take_row(sqlite3_context *context, int count, sqlite3_value **values)
{
    (void)count;
    struct state_visitor *visitor = sqlite3_user_data(context);
    struct brief_state state = {
        .directory = sqlite3_value_int64(values[BRIEF_DIRECTORY]),
        .name = value_bytes(values[BRIEF_NAME]),
        .type = (enum entry_type)min_u64((uint64_t)sqlite3_value_int64(values[BRIEF_TYPE]), ENTRY_DEVICE),
        .status = (enum status)min_u64((uint64_t)sqlite3_value_int64(values[BRIEF_STATUS]), STATUS_ERROR),
        .size = (uint64_t)sqlite3_value_int64(values[BRIEF_SIZE]),
        .kind = sqlite3_value_int64(values[BRIEF_KIND]),
    };
    values += BRIEF_COLUMNS;
    for (enum digest_kind kind = 0; visitor->wanted >> kind; kind++) {
        if (visitor->wanted & DIGEST_BIT(kind)) {
            visitor->digests[kind] = value_bytes(*values++);
        }
    }
    visitor->visit(visitor->self, &state, visitor->digests);
}

void states_each_on_disk(struct database *database, int64_t scan, unsigned digests, visit_state *visit,
                         void *self)
{
    struct buffer sql = {0};
    buffer_add_string(&sql, "SELECT count(take_row(" SQL_BRIEF);
    for (enum digest_kind kind = 0; kind < DIGEST_COUNT; kind++) {
        if (digests & DIGEST_BIT(kind)) {
            buffer_printf(&sql, ", s.%s", digest_name(kind));
        }
    }
    buffer_printf(&sql, ")) FROM " SQL_STATES " WHERE s.container = 0 AND m.scan = %" PRId64, scan);
    struct state_visitor visitor = {.visit = visit, .self = self, .wanted = digests};
    sqlite3_create_function(database->connection, "take_row", -1, SQLITE_UTF8 | SQLITE_DIRECTONLY, &visitor,
                            take_row, NULL, NULL);
    database_run(database, buffer_string(&sql));
    buffer_free(&sql);
}

struct query states_with_outcomes(struct database *database, int64_t scan, const struct filter *filter)
{
    static const char sql[] =
        "SELECT s.id, s.type, s.size, s.status, s.findings, p.json, k.mime, k.puid, k.module "
        "FROM " SQL_CHOSEN_STATES " s CROSS JOIN kind k ON k.id = s.kind "
        "CROSS JOIN document p ON p.id = s.properties";
    return filter_query(filter, database, sql, scan, 0);
}

bool states_next_outcome(struct query *query, struct loader *loader, int64_t *state)
{
    enum {
        ID,
        TYPE,
        SIZE,
        STATUS,
        FINDINGS,
        PROPERTIES,
        MIME,
        PUID,
        MODULE
    };
    if (!query_step(query)) {
        return false;
    }
    sqlite3_stmt *row = query->row;
    *state = sqlite3_column_int64(row, ID);
    loader->record = (struct record){
        .type = column_below(query->database, row, TYPE, ENTRY_TYPE_COUNT),
        .size = column_unsigned(row, SIZE),
        .status = column_below(query->database, row, STATUS, STATUS_COUNT),
        .properties = column_bytes(row, PROPERTIES),
        .kind = {.mime = column_string(row, MIME),
                 .puid = column_string(row, PUID),
                 .module = column_string(row, MODULE)},
    };
    if (column_unsigned(row, FINDINGS)) {
        loader_take_findings(loader, *state);
    }
    return !query->database->failed;
}
