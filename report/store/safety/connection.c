#include "report/store/safety/connection.h"

#include "io/os/clock.h"
#include "io/os/path.h"
#include "report/store/safety/guard.h"
#include "report/store/safety/seal.h"
#include "report/store/safety/stamp.h"

#include <errno.h>

#define BUSY_MILLISECONDS 60000
#define LOCK_ATTEMPTS 20
#define LOCK_PAUSE_SECONDS 0.01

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
                            load_be32(header + HEADER_APPLICATION_ID) != DATABASE_APPLICATION_ID)) {
        database_fail(database, "not an assay database, so it was left untouched; name another file with "
                                "--db, or restore it from a backup if it once was one");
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
int connection_open_sqlite(const char *path, sqlite3 **connection)
{
    struct buffer uri = {0};
    buffer_add_string(&uri, path[0] == '/' ? "file://" : "file:./");
    for (const char *next = path; *next; next++) {
        buffer_printf(&uri, strchr("%?#", *next) ? "%%%02X" : "%c", *next);
    }
    int flags = SQLITE_OPEN_READWRITE | SQLITE_OPEN_URI | SQLITE_OPEN_NOMUTEX;
    int result = sqlite3_open_v2(buffer_string(&uri), connection, flags, guard_vfs());
    buffer_free(&uri);
    return result;
}

static bool open_sqlite(struct database *database)
{
    if (!database_take_result(database, connection_open_sqlite(database->path, &database->connection))) {
        return false;
    }
    database->guard = guard_of(database->connection);
    database->guard->descriptor = database->lock;
    sqlite3_busy_timeout(database->connection, BUSY_MILLISECONDS);
    sqlite3_db_config(database->connection, SQLITE_DBCONFIG_DEFENSIVE, 1, NULL);
    /* The triggers are there for other programs: see seal.c. */
    sqlite3_db_config(database->connection, SQLITE_DBCONFIG_ENABLE_TRIGGER, 0, NULL);
    return true;
}

/* The database's real path with that ending, until the scratch buffer is next used. */
static const char *name_beside(struct database *database, const char *ending)
{
    database->scratch.size = 0;
    buffer_printf(&database->scratch, "%s%s", sqlite3_db_filename(database->connection, "main"), ending);
    return buffer_string(&database->scratch);
}

static void remove_empty_log(struct database *database)
{
    if (!log_is_in_use(name_beside(database, "-wal"))) {
        path_remove(name_beside(database, "-wal"));
        path_remove(name_beside(database, "-shm"));
    }
}

static bool is_closed_to_us(const char *path)
{
    return path_exists(path) && !path_is_writable(path);
}

/* Another user's sqlite3 leaves an empty log and its index behind. They can go once nobody is connected. */
static void clear_away_foreign_log(struct database *database)
{
    if (!is_closed_to_us(name_beside(database, "-wal")) && !is_closed_to_us(name_beside(database, "-shm"))) {
        return;
    }
    if (file_lock_byte(database->lock, CONNECTION_LOCK_OFFSET) == 0) {
        remove_empty_log(database);
        file_unlock_byte(database->lock, CONNECTION_LOCK_OFFSET);
    }
    if (is_closed_to_us(name_beside(database, "-wal")) || is_closed_to_us(name_beside(database, "-shm"))) {
        database_fail(database,
                      "you may not write to %s, which another user's program has made; have that "
                      "program closed, or the file's owner changed",
                      buffer_string(&database->scratch));
    }
}

static bool is_guest(struct database *database)
{
    struct buffer folder = {0};
    buffer_append(&folder, path_directory(span_of_string(name_beside(database, ""))));
    bool is_owner = file_is_ours(database->lock) && path_is_writable(database->path) &&
                    path_is_writable(buffer_string(&folder));
    buffer_free(&folder);
    return !is_owner;
}

/* The first read undoes or completes a write that was cut short, which takes the right to write. */
static void begin_reading(struct database *database)
{
    int result = sqlite3_exec(database->connection, "BEGIN; PRAGMA user_version", NULL, NULL, NULL);
    bool needs_to_write = result == SQLITE_READONLY || result == SQLITE_CANTOPEN;
    if (needs_to_write &&
        (path_exists(name_beside(database, "-journal")) || log_is_in_use(name_beside(database, "-wal")))) {
        database_fail(database, "a write to it was cut short; that is put right when its owner runs any "
                                "command on it, such as 'assay report'");
    }
    database_take_result(database, result);
}

static void read_format(struct database *database, enum database_mode mode)
{
    int64_t format = database_integer(database, database_statement(database, "PRAGMA user_version"));
    if (mode == DATABASE_CREATE &&
        database_integer(database, database_statement(database, "PRAGMA page_count")) == 0) {
        return;
    }
    bool is_damaged = database->guard->bad_page && !database->guard->saw_other_writer;
    if (format < 1 || (format > DATABASE_FORMAT && is_damaged)) {
        database_fail_damaged(database, "its header names no format that there is");
    } else if (format > DATABASE_FORMAT) {
        database_fail(database,
                      "the database has format %lld, and this assay knows only up to %d; use a newer one",
                      (long long)format, DATABASE_FORMAT);
    }
    database->format = (int)format;
}

bool connection_open(struct database *database, const char *path, enum database_mode mode)
{
    *database = (struct database){.path = path, .lock = -1, .statements.value_size = sizeof(sqlite3_stmt *)};
    if (!check_header(database, mode) || (mode != DATABASE_READ && !take_writer_lock(database)) ||
        !open_sqlite(database)) {
        return false;
    }
    if (mode == DATABASE_READ) {
        database->guard->is_guest = is_guest(database);
    } else {
        clear_away_foreign_log(database);
    }
    if (!database->failed) {
        begin_reading(database);
    }
    read_format(database, mode);
    seal_inspect(database);
    if (mode == DATABASE_READ) {
        /* A reader leaves a file of an older format as it is, even if a killed scan has left a log. */
        bool keeps_log = database->format < DATABASE_FORMAT && log_is_in_use(name_beside(database, "-wal"));
        sqlite3_db_config(database->connection, SQLITE_DBCONFIG_NO_CKPT_ON_CLOSE, keeps_log, NULL);
        return database_run(database, "PRAGMA cache_size = -16000");
    }
    /* Without secure_delete, SQLite may leave a free page unwritten, and so with no stamp. */
    database->is_writer =
        database_run(database, "COMMIT; PRAGMA cache_size = -32000; PRAGMA secure_delete = ON");
    return database->is_writer;
}

bool connection_choose_journal(struct database *database)
{
    /* WAL shares memory between processes, which those on different hosts cannot do. */
    if (file_is_on_network(database->lock)) {
        database_run(database, "PRAGMA journal_mode = DELETE; PRAGMA synchronous = FULL");
        return false;
    }
    sqlite3_stmt *mode = database_statement(database, "PRAGMA journal_mode = WAL");
    bool has_log = database_step(database, mode) && strcmp(column_string(mode, 0), "wal") == 0;
    sqlite3_reset(mode);
    database_run(database, "PRAGMA synchronous = NORMAL");
    return has_log;
}

bool connection_is_in_place(struct database *database)
{
    int has_moved = 0;
    if (database->is_writer) {
        sqlite3_file_control(database->connection, "main", SQLITE_FCNTL_HAS_MOVED, &has_moved);
    }
    if (has_moved) {
        database_fail(database,
                      "the database was renamed, replaced or removed while it was being written; if "
                      "it has a new name, give that with --db");
        /* The log has kept the old name, where nobody would look for it. Both files are still open. */
        database_reset_statements(database);
        sqlite3_exec(database->connection, "ROLLBACK", NULL, NULL, NULL);
        sqlite3_wal_checkpoint_v2(database->connection, "main", SQLITE_CHECKPOINT_TRUNCATE, NULL, NULL);
        if (!path_exists(name_beside(database, ""))) {
            remove_empty_log(database);
        }
        database->is_writer = false;
    }
    return !database->failed;
}
