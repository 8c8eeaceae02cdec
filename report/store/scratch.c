#include "report/store/scratch.h"

void scratch_open(struct database *database, const char *name)
{
    *database = (struct database){.path = name, .lock = -1, .statements.value_size = sizeof(sqlite3_stmt *)};
    if (sqlite3_open_v2("", &database->connection, SQLITE_OPEN_READWRITE | SQLITE_OPEN_NOMUTEX, NULL) !=
        SQLITE_OK) {
        database_fail(database, "cannot be made");
    }
    database_run(database,
                 "PRAGMA journal_mode = OFF; PRAGMA cache_size = -8192; BEGIN;"
                 "CREATE TABLE counter (part, name, c0, c1, c2, c3, PRIMARY KEY (part, name)) WITHOUT ROWID");
}

/* The database owns the statement. Empties `sql`. */
static sqlite3_stmt *prepare(struct database *database, struct buffer *sql)
{
    sqlite3_stmt *statement = database_own_statement(
        database, map_get(&database->statements, buffer_span(sql)), buffer_string(sql));
    sql->size = 0;
    return statement;
}

/* As "c1, c2, c3". */
static void add_list(struct buffer *sql, char prefix, int count)
{
    for (int number = 1; number <= count; number++) {
        buffer_printf(sql, "%s%c%d", number > 1 ? ", " : "", prefix, number);
    }
}

static void add_sorted_select(struct buffer *sql, const struct scratch_table *table)
{
    buffer_printf(sql, "SELECT * FROM %s ORDER BY ", table->name);
    add_list(sql, 'c', table->keys);
    buffer_add_string(sql, ", rowid");
}

struct scratch_table scratch_table(struct database *database, const char *name, int columns, int keys)
{
    struct scratch_table table = {database, name, columns, keys, NULL, NULL};
    struct buffer sql = {0};
    buffer_printf(&sql, "CREATE TABLE %s (", name);
    add_list(&sql, 'c', columns);
    buffer_add_byte(&sql, ')');
    database_step(database, prepare(database, &sql));
    buffer_printf(&sql, "INSERT INTO %s VALUES (", name);
    add_list(&sql, '?', columns);
    buffer_add_byte(&sql, ')');
    table.insert = prepare(database, &sql);
    add_sorted_select(&sql, &table);
    table.select = prepare(database, &sql);
    buffer_free(&sql);
    return table;
}

void scratch_add(struct scratch_table *table, const struct scratch_value *values)
{
    sqlite3_reset(table->insert);
    for (int column = 0; column < table->columns; column++) {
        if (values[column].bytes.data) {
            bind_bytes(table->insert, column + 1, values[column].bytes);
        } else {
            sqlite3_bind_int64(table->insert, column + 1, values[column].number);
        }
    }
    database_step(table->database, table->insert);
}

void scratch_sort(struct scratch_table *table)
{
    struct buffer sql = {0};
    buffer_printf(&sql, "CREATE TABLE sorted_%s AS ", table->name);
    add_sorted_select(&sql, table);
    database_step(table->database, prepare(table->database, &sql));
    buffer_printf(&sql, "SELECT * FROM sorted_%s ORDER BY rowid", table->name);
    table->select = prepare(table->database, &sql);
    buffer_free(&sql);
}

void scratch_rewind(struct scratch_table *table)
{
    sqlite3_reset(table->select);
}

bool scratch_next(struct scratch_table *table, struct scratch_value *values)
{
    if (!database_step(table->database, table->select)) {
        return false;
    }
    for (int column = 0; column < table->columns; column++) {
        if (sqlite3_column_type(table->select, column) == SQLITE_INTEGER) {
            values[column] = scratch_number(sqlite3_column_int64(table->select, column));
        } else {
            const char *text = column_string(table->select, column);
            values[column] =
                scratch_bytes(span_of(text, (size_t)sqlite3_column_bytes(table->select, column)));
        }
    }
    return true;
}

void scratch_count(struct database *database, int group, struct span name, int counter, int64_t added)
{
    static const char sql[] = "INSERT INTO counter VALUES (?1, ?6, ?2, ?3, ?4, ?5) ON CONFLICT (part, name) "
                              "DO UPDATE SET c0 = c0 + ?2, c1 = c1 + ?3, c2 = c2 + ?4, c3 = c3 + ?5";
    int64_t integers[1 + SCRATCH_COUNTERS] = {group};
    integers[1 + counter] = added;
    sqlite3_stmt *upsert = database_query_with(database, sql, integers, COUNT_OF(integers));
    bind_bytes(upsert, 2 + SCRATCH_COUNTERS, name);
    database_step(database, upsert);
}

static void read_counts(sqlite3_stmt *row, uint64_t counts[SCRATCH_COUNTERS])
{
    for (int counter = 0; counter < SCRATCH_COUNTERS; counter++) {
        counts[counter] = column_unsigned(row, counter);
    }
}

void scratch_counts_of(struct database *database, int group, struct span name,
                       uint64_t counts[SCRATCH_COUNTERS])
{
    sqlite3_stmt *row =
        DATABASE_QUERY(database, "SELECT c0, c1, c2, c3 FROM counter WHERE part = ?1 AND name = ?2", group);
    bind_bytes(row, 2, name);
    read_counts(database_step(database, row) ? row : NULL, counts);
    sqlite3_reset(row);
}

struct query scratch_counts(struct database *database, int group)
{
    static const char sql[] = "SELECT c0, c1, c2, c3, name FROM counter WHERE part = ?1 ORDER BY name";
    return (struct query){database, DATABASE_QUERY(database, sql, group)};
}

bool scratch_next_counts(struct query *query, struct span *name, uint64_t counts[SCRATCH_COUNTERS])
{
    if (!query_step(query)) {
        return false;
    }
    read_counts(query->row, counts);
    *name = column_bytes(query->row, SCRATCH_COUNTERS);
    return true;
}
