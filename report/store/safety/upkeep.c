#include "report/store/safety/upkeep.h"

#include "report/store/safety/connection.h"
#include "report/store/safety/guard.h"
#include "report/store/safety/seal.h"
#include "report/store/safety/soundness.h"

bool upkeep_check(struct database *database, const char *path)
{
    return connection_open(database, path, DATABASE_READ) && soundness_check(database);
}

bool upkeep_reseal(struct database *database, const char *path)
{
    if (!database_open(database, path, DATABASE_WRITE) || !soundness_check(database)) {
        return false;
    }
    seal_stamp_all_pages(database, connection_choose_journal(database));
    database_begin(database);
    seal_apply(database);
    return database_commit(database);
}

static int copy_pages(sqlite3 *source, sqlite3 *target)
{
    sqlite3_exec(target, "PRAGMA journal_mode = OFF; PRAGMA synchronous = OFF", NULL, NULL, NULL);
    sqlite3_backup *backup = sqlite3_backup_init(target, "main", source, "main");
    if (!backup) {
        return sqlite3_errcode(target);
    }
    sqlite3_backup_step(backup, -1);
    return sqlite3_backup_finish(backup);
}

bool upkeep_copy(struct database *database, const char *path, const char *copy)
{
    if (!connection_open(database, path, DATABASE_READ)) {
        return false;
    }
    sqlite3 *target = NULL;
    int result = connection_open_sqlite(copy, &target);
    if (result == SQLITE_OK) {
        /* Each page is compared with its stamp on the way, and page 1 gets a new header. */
        guard_of(target)->stamps = database->is_sealed;
        result = copy_pages(database->connection, target);
    }
    sqlite3_close(target);
    if (result == SQLITE_CORRUPT || database->guard->bad_page || database->guard->has_changed_under_guest) {
        database_take_result(database, result);
    } else if (result != SQLITE_OK) {
        database_fail(database, "cannot be copied: %s", sqlite3_errstr(result));
    }
    return !database->failed;
}
