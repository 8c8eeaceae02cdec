#include "report/store/database.h"

#include "io/base/escape.h"
#include "io/base/unicode.h"
#include "io/os/clock.h"
#include "io/os/file.h"
#include "io/os/path.h"
#include "report/store/ledger/replay.h"

#include <errno.h>
#include <stdarg.h>
#include <stdio.h>

#define HEADER_SIZE 100
#define APPLICATION_ID_OFFSET 68
#define BUSY_MILLISECONDS 60000
#define MESSAGE_SIZE 1024

/* Just past the bytes that SQLite locks. */
#define WRITER_LOCK_OFFSET 0x40000400
#define LOCK_ATTEMPTS 20
#define LOCK_PAUSE_SECONDS 0.01

#define TEXT_OF(number) #number
#define PRAGMA(name, number) "PRAGMA " name " = " TEXT_OF(number) ";"

static const char schema[] = {
#include "report/store/schema.sql.inc"
};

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

static bool check(struct database *database, int result)
{
    if (result != SQLITE_OK && result != SQLITE_ROW && result != SQLITE_DONE) {
        bool has_cause = (result & 0xFF) == SQLITE_IOERR || (result & 0xFF) == SQLITE_CANTOPEN;
        int error = has_cause ? sqlite3_system_errno(database->connection) : 0;
        database_fail(database, "%s%s%s", sqlite3_errmsg(database->connection), error ? ": " : "",
                      error ? strerror(error) : "");
    }
    return !database->failed;
}

bool database_run(struct database *database, const char *sql)
{
    return !database->failed && check(database, sqlite3_exec(database->connection, sql, NULL, NULL, NULL));
}

void database_begin(struct database *database)
{
    if (!database->failed && sqlite3_get_autocommit(database->connection)) {
        database_run(database, "BEGIN IMMEDIATE");
    }
}

bool database_commit(struct database *database)
{
    for (sqlite3_stmt *statement = NULL;
         !database->failed && (statement = sqlite3_next_stmt(database->connection, statement));) {
        sqlite3_reset(statement);
    }
    return database_run(database, "COMMIT");
}

sqlite3_stmt *database_own_statement(struct database *database, sqlite3_stmt **statement, const char *sql)
{
    if (database->failed) {
        return NULL;
    }
    if (*statement) {
        sqlite3_reset(*statement);
    } else {
        check(database,
              sqlite3_prepare_v3(database->connection, sql, -1, SQLITE_PREPARE_PERSISTENT, statement, NULL));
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
    return check(database, result) && result == SQLITE_ROW;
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
    database_fail(database, "the database is damaged: %s is out of range", sqlite3_column_name(row, column));
    return 0;
}

/* Looks at the header ourselves, as SQLite might write to a file that it opens, to recover it. */
static bool check_header(struct database *database, enum database_mode mode)
{
    struct file_status status;
    if (file_status_at(WORKING_DIRECTORY, database->path, &status) == 0 && status.type != FILE_TYPE_REGULAR) {
        database_fail(database, "not a regular file, so it cannot be a database");
        return false;
    }
    if (mode == DATABASE_READ) {
        database->lock = file_open_input(WORKING_DIRECTORY, database->path, INPUT_NAMED);
    } else {
        database->lock = file_open_for_update(database->path, mode == DATABASE_CREATE);
    }
    uint8_t header[HEADER_SIZE];
    size_t size = 0;
    int error = database->lock < 0 ? errno : read_fully(database->lock, header, sizeof header, 0, &size);
    if (error == ENOENT && mode != DATABASE_CREATE) {
        database_fail(database, "no such database; make one with 'assay scan', or name yours with --db");
    } else if (error) {
        database_fail(database, "cannot open the database: %s", strerror(error));
    } else if (size == 0 && mode != DATABASE_CREATE) {
        database_fail(database, "the file is empty: it holds no scan");
    } else if (size > 0 && (size < HEADER_SIZE ||
                            !span_starts_with(span_of(header, sizeof header), SPAN("SQLite format 3\0")) ||
                            load_be32(header + APPLICATION_ID_OFFSET) != DATABASE_APPLICATION_ID)) {
        database_fail(database,
                      "not an assay database, so it was left untouched; name another file with --db");
    }
    return !database->failed;
}

static bool take_writer_lock(struct database *database)
{
    /* A writer that has just been killed may take a moment to let go. */
    for (int attempt = 1; file_lock_byte(database->lock, WRITER_LOCK_OFFSET) == EAGAIN; attempt++) {
        if (attempt == LOCK_ATTEMPTS) {
            database_fail(
                database,
                "another assay is writing to this database; wait for it, or name another with --db");
            break;
        }
        clock_sleep(LOCK_PAUSE_SECONDS);
    }
    return !database->failed;
}

/* A URI keeps a name such as ":memory:" or "file:x" from meaning anything but a file. */
static bool open_connection(struct database *database, const char *parameters)
{
    struct buffer *uri = &database->scratch;
    uri->size = 0;
    buffer_add_string(uri, database->path[0] == '/' ? "file://" : "file:./");
    for (const char *next = database->path; *next; next++) {
        buffer_printf(uri, strchr("%?#", *next) ? "%%%02X" : "%c", *next);
    }
    buffer_add_string(uri, parameters);
    int flags = SQLITE_OPEN_READWRITE | SQLITE_OPEN_URI | SQLITE_OPEN_NOMUTEX;
    if (!check(database, sqlite3_open_v2(buffer_string(uri), &database->connection, flags, NULL))) {
        return false;
    }
    sqlite3_busy_timeout(database->connection, BUSY_MILLISECONDS);
    sqlite3_db_config(database->connection, SQLITE_DBCONFIG_DEFENSIVE, 1, NULL);
    return true;
}

/* Reading a WAL database needs a file beside it, unless it has no log: then it can be taken as it lies. */
static bool connect_to_read(struct database *database)
{
    if (!open_connection(database, "")) {
        return false;
    }
    int result = sqlite3_exec(database->connection, "PRAGMA user_version", NULL, NULL, NULL);
    const char *name = sqlite3_db_filename(database->connection, "main");
    bool needs_to_write = result == SQLITE_READONLY || result == SQLITE_CANTOPEN;
    if (needs_to_write && path_exists(sqlite3_filename_journal(name))) {
        database_fail(database, "a write to it was cut short; that is undone when a user who may write to it "
                                "runs any command on it, such as 'assay report'");
    } else if (needs_to_write && !path_exists(sqlite3_filename_wal(name))) {
        sqlite3_close(database->connection);
        open_connection(database, "?immutable=1");
    }
    return database_run(database, "PRAGMA cache_size = -16000; BEGIN");
}

/* Before WAL is turned on, so that the marks reach the file's own header. */
static void create_schema(struct database *database)
{
    database_run(database,
                 "PRAGMA page_size = 8192; PRAGMA synchronous = OFF; BEGIN;" PRAGMA(
                     "application_id", DATABASE_APPLICATION_ID) PRAGMA("user_version", DATABASE_FORMAT));
    database_run(database, schema);
    ledger_create(database, false);
    database_run(database, "COMMIT");
}

/* Format 2 adds the ledger. A reader changes nothing, so it gets one that lasts as long as its connection. */
static void migrate_from_format_1(struct database *database, enum database_mode mode)
{
    if (mode != DATABASE_READ) {
        database_run(database, "BEGIN IMMEDIATE;" PRAGMA("user_version", DATABASE_FORMAT));
    }
    ledger_create(database, mode == DATABASE_READ);
    ledger_replay(database);
    if (mode != DATABASE_READ) {
        database_commit(database);
    }
}

bool database_open(struct database *database, const char *path, enum database_mode mode)
{
    *database = (struct database){.path = path, .lock = -1, .statements.value_size = sizeof(sqlite3_stmt *)};
    if (!check_header(database, mode) ||
        !(mode == DATABASE_READ ? connect_to_read(database)
                                : take_writer_lock(database) && open_connection(database, ""))) {
        return false;
    }
    int64_t format = database_integer(database, database_statement(database, "PRAGMA user_version"));
    if (format == 0 && mode == DATABASE_CREATE) {
        create_schema(database);
    } else if (format == 1) {
        migrate_from_format_1(database, mode);
    } else if (format != DATABASE_FORMAT) {
        database_fail(database,
                      "the database has format %lld, and this assay knows only up to %d; use a newer one",
                      (long long)format, DATABASE_FORMAT);
    }
    if (mode == DATABASE_READ) {
        database_run(database, "PRAGMA query_only = 1");
    } else {
        /* WAL shares memory between processes, which those on different hosts cannot do. */
        database_run(database, file_is_on_network(database->lock)
                                   ? "PRAGMA journal_mode = DELETE; PRAGMA synchronous = FULL"
                                   : "PRAGMA journal_mode = WAL; PRAGMA synchronous = NORMAL");
        database_run(database, "PRAGMA cache_size = -32000");
    }
    return !database->failed;
}

void database_close(struct database *database)
{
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
