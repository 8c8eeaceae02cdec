#include "report/store/safety/seal.h"

#include "report/store/safety/guard.h"
#include "report/store/safety/stamp.h"

/* The two values of the one row of the table `seal`. Neither comes about by accident. */
#define MARK_INTACT "'intact'"
#define MARK_BROKEN "'broken'"
#define SQL_BREAK_SEAL "UPDATE seal SET mark = " MARK_BROKEN " WHERE mark != " MARK_BROKEN

static bool has_seal_table(struct database *database)
{
    return database_integer(database,
                            database_statement(database, "SELECT 1 FROM sqlite_master WHERE name = 'seal'"));
}

/* A change of rows sets off a trigger. Any other change rewrites page 1 or a page of the schema, and both
 * have been read by now. */
static bool was_written_by_another(struct database *database)
{
    if (has_seal_table(database) &&
        database_integer(database, database_statement(database, "SELECT mark = " MARK_BROKEN " FROM seal"))) {
        return true;
    }
    return database->guard->bad_page && database->guard->saw_other_writer;
}

void seal_inspect(struct database *database)
{
    struct guard *guard = database->guard;
    if (database->format >= 2 && guard->reserved_bytes) {
        database->is_sealed = !was_written_by_another(database);
        guard->stamps = guard->reserved_bytes == STAMP_SIZE;
    }
    guard->checks = database->is_sealed ? PAGES_ENFORCED : PAGES_UNCHECKED;
    if (!database->is_sealed) {
        guard->bad_page = 0;
    } else if (guard->bad_page) {
        database_take_result(database, SQLITE_IOERR_DATA);
    }
}

static void set_mark(struct database *database, const char *insertion)
{
    database_run(database, "CREATE TABLE IF NOT EXISTS seal (mark TEXT NOT NULL); DELETE FROM seal");
    database_run(database, insertion);
}

void seal_keep_broken(struct database *database)
{
    database_begin(database);
    set_mark(database, "INSERT INTO seal VALUES (" MARK_BROKEN ")");
    database_commit(database);
}

void seal_reserve_stamps(struct database *database)
{
    int size = STAMP_SIZE;
    sqlite3_file_control(database->connection, "main", SQLITE_FCNTL_RESERVE_BYTES, &size);
    database->guard->reserved_bytes = STAMP_SIZE;
    database->guard->stamps = true;
}

void seal_stamp_all_pages(struct database *database, bool has_log)
{
    bool has_room = database->guard->reserved_bytes == STAMP_SIZE;
    database_reset_statements(database);
    seal_reserve_stamps(database);
    /* If this fails, a journal's old pages are written back, and stamps would overwrite their data. */
    if (!has_room && !has_log) {
        database->guard->stamps = false;
        database->guard->stamps = database_run(database, "VACUUM");
    }
    database_run(database, "VACUUM");
}

/* In WAL mode, nothing in the header shows that a row was changed. Our own connections run no triggers. */
static void create_triggers(struct database *database)
{
    sqlite3_stmt *row = database_statement(
        database,
        "SELECT printf('CREATE TRIGGER IF NOT EXISTS \"seal_%w_%s\" AFTER %s ON \"%w\" BEGIN %s; END;', "
        "name, lower(column1), column1, name, ?1) "
        "FROM sqlite_master, (VALUES ('INSERT'), ('UPDATE'), ('DELETE')) "
        "WHERE type = 'table' AND rootpage AND name != 'seal' AND name NOT GLOB 'sqlite_*'");
    bind_string(row, 1, SQL_BREAK_SEAL);
    struct buffer sql = {0};
    while (database_step(database, row)) {
        buffer_add_string(&sql, column_string(row, 0));
    }
    database_run(database, buffer_string(&sql));
    buffer_free(&sql);
}

void seal_apply(struct database *database)
{
    /* A second ANALYZE would change these with no sign, as they can have no triggers. */
    database_run(database, "DROP TABLE IF EXISTS sqlite_stat1; DROP TABLE IF EXISTS sqlite_stat4");
    create_triggers(database);
    set_mark(database, "INSERT INTO seal VALUES (" MARK_INTACT ")");
    database->is_sealed = true;
    database->guard->checks = PAGES_ENFORCED;
}
