#include "report/store/database.h"

#include "io/base/escape.h"
#include "io/base/unicode.h"
#include "report/store/safety/connection.h"
#include "report/store/safety/guard.h"

#include <inttypes.h>
#include <stdarg.h>
#include <stdio.h>

#define MESSAGE_SIZE 1024

void database_tune_process(void)
{
    sqlite3_config(SQLITE_CONFIG_MEMSTATUS, 0);
}

void database_fail(struct database *database, const char *format, ...)
{
    if (database->failed) {
        return;
    }
    char message[MESSAGE_SIZE];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(message, sizeof message, format, arguments);
    va_end(arguments);
    buffer_printf(&database->error, "%s: %s", database->path, message);
    database->failed = true;
}

void database_fail_damaged(struct database *database, const char *format, ...)
{
    char fault[MESSAGE_SIZE / 2];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(fault, sizeof fault, format, arguments);
    va_end(arguments);
    database_fail(database,
                  "the database is damaged: %s; restore it from a backup, or set it aside and scan again",
                  fault);
}

bool database_take_result(struct database *database, int result)
{
    if (result == SQLITE_OK || result == SQLITE_ROW || result == SQLITE_DONE) {
        return !database->failed;
    }
    const struct guard *guard = database->guard;
    int kind = result & 0xFF;
    bool is_latest = sqlite3_errcode(database->connection) == kind;
    const char *message = is_latest ? sqlite3_errmsg(database->connection) : sqlite3_errstr(result);
    if (guard && guard->has_changed_under_guest) {
        database_fail(database, "another program changed the database while it was being read; try again");
    } else if (guard && guard->bad_page) {
        database_fail_damaged(database, "page %" PRIu32 " does not match its checksum", guard->bad_page);
    } else if (kind == SQLITE_CORRUPT || kind == SQLITE_NOTADB) {
        database_fail_damaged(database, "SQLite says \"%s\"", message);
    } else {
        bool has_cause = kind == SQLITE_IOERR || kind == SQLITE_CANTOPEN;
        int error = has_cause ? sqlite3_system_errno(database->connection) : 0;
        database_fail(database, "%s%s%s", message, error ? ": " : "", error ? strerror(error) : "");
    }
    return false;
}

bool database_run(struct database *database, const char *sql)
{
    return !database->failed &&
           database_take_result(database, sqlite3_exec(database->connection, sql, NULL, NULL, NULL));
}

void database_begin(struct database *database)
{
    if (!database->failed && sqlite3_get_autocommit(database->connection)) {
        database_run(database, "BEGIN IMMEDIATE");
    }
}

void database_reset_statements(struct database *database)
{
    for (sqlite3_stmt *statement = NULL;
         database->connection && (statement = sqlite3_next_stmt(database->connection, statement));) {
        sqlite3_reset(statement);
    }
}

bool database_commit(struct database *database)
{
    if (database->failed || !connection_is_in_place(database)) {
        return false;
    }
    database_reset_statements(database);
    return database_run(database, "COMMIT") && connection_is_in_place(database);
}

void database_compact(struct database *database)
{
    int result =
        database->failed ? SQLITE_OK : sqlite3_exec(database->connection, "VACUUM", NULL, NULL, NULL);
    if (result == SQLITE_CORRUPT || database->guard->bad_page) {
        database_take_result(database, SQLITE_CORRUPT);
    }
}

sqlite3_stmt *database_own_statement(struct database *database, sqlite3_stmt **statement, const char *sql)
{
    if (database->failed) {
        return NULL;
    }
    if (*statement) {
        sqlite3_reset(*statement);
    } else {
        database_take_result(database, sqlite3_prepare_v3(database->connection, sql, -1,
                                                          SQLITE_PREPARE_PERSISTENT, statement, NULL));
    }
    return *statement;
}

sqlite3_stmt *database_statement(struct database *database, const char *sql)
{
    return database_own_statement(database, map_get(&database->statements, span_of(&sql, sizeof sql)), sql);
}

sqlite3_stmt *database_query_with(struct database *database, const char *sql, const int64_t *integers,
                                  size_t count)
{
    sqlite3_stmt *statement = database_statement(database, sql);
    for (size_t index = 0; index < count; index++) {
        sqlite3_bind_int64(statement, (int)index + 1, integers[index]);
    }
    return statement;
}

bool database_step(struct database *database, sqlite3_stmt *statement)
{
    if (database->failed) {
        return false;
    }
    int result = sqlite3_step(statement);
    return database_take_result(database, result) && result == SQLITE_ROW;
}

int64_t database_integer(struct database *database, sqlite3_stmt *statement)
{
    int64_t value = database_step(database, statement) ? sqlite3_column_int64(statement, 0) : 0;
    sqlite3_reset(statement);
    return value;
}

void bind_bytes(sqlite3_stmt *statement, int index, struct span bytes)
{
    sqlite3_bind_blob64(statement, index, bytes.size ? (const void *)bytes.data : "", bytes.size,
                        SQLITE_STATIC);
}

void bind_string(sqlite3_stmt *statement, int index, const char *string)
{
    sqlite3_bind_text(statement, index, string, -1, SQLITE_STATIC);
}

void bind_shown(struct database *database, sqlite3_stmt *statement, int index, struct span name)
{
    if (utf8_is_valid(name)) {
        sqlite3_bind_null(statement, index);
        return;
    }
    database->scratch.size = 0;
    escape_to_utf8(&database->scratch, name);
    sqlite3_bind_text(statement, index, buffer_string(&database->scratch), -1, SQLITE_TRANSIENT);
}

struct span column_bytes(sqlite3_stmt *statement, int column)
{
    const void *data = sqlite3_column_blob(statement, column);
    return data ? span_of(data, (size_t)sqlite3_column_bytes(statement, column)) : SPAN("");
}

const char *column_string(sqlite3_stmt *statement, int column)
{
    const char *text = (const char *)sqlite3_column_text(statement, column);
    return text ? text : "";
}

void column_digests(sqlite3_stmt *row, int first, struct digests *digests)
{
    for (enum digest_kind kind = 0; kind < DIGEST_COUNT; kind++) {
        struct span value = column_bytes(row, first + (int)kind);
        if (value.size == digest_size(kind)) {
            memcpy(digests->values[kind], value.data, value.size);
            digests->present |= DIGEST_BIT(kind);
        }
    }
}

unsigned column_below(struct database *database, sqlite3_stmt *row, int column, unsigned limit)
{
    if (column_unsigned(row, column) < limit) {
        return (unsigned)column_unsigned(row, column);
    }
    database_fail_damaged(database, "%s is out of range", sqlite3_column_name(row, column));
    return 0;
}

void database_close(struct database *database)
{
    connection_is_in_place(database);
    for (size_t index = 0; index < database->statements.count; index++) {
        sqlite3_finalize(*(sqlite3_stmt **)map_value_at(&database->statements, index));
    }
    map_clear(&database->statements);
    sqlite3_close(database->connection);
    /* Last, as closing any descriptor of a file drops the locks that SQLite holds on it. */
    file_close(database->lock);
    buffer_free(&database->error);
    buffer_free(&database->scratch);
}
