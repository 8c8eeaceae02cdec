/* Opens a database in today's format: makes a new one, or migrates an old one. */
#include "report/store/ledger/replay.h"
#include "report/store/safety/connection.h"
#include "report/store/safety/seal.h"
#include "report/store/safety/soundness.h"

#define TEXT_OF(number) #number
#define PRAGMA(name, number) "PRAGMA " name " = " TEXT_OF(number) ";"

const char database_schema[] = {
#include "report/store/schema.sql.inc"
};

static void add_format_2(struct database *database)
{
    database_run(database, PRAGMA("user_version", DATABASE_FORMAT));
    ledger_create(database, false);
    ledger_replay(database);
    seal_apply(database);
    database_commit(database);
    database->format = DATABASE_FORMAT;
}

/* Before WAL is turned on, so that the marks reach the file's own header. */
static void create(struct database *database)
{
    database_run(database, "PRAGMA page_size = 8192; PRAGMA synchronous = OFF");
    seal_reserve_stamps(database);
    database_run(database, "BEGIN;" PRAGMA("application_id", DATABASE_APPLICATION_ID));
    database_run(database, database_schema);
    add_format_2(database);
    connection_choose_journal(database);
}

/* Until the last commit, the file is one of format 1, which does not mind the stamps. */
static void migrate(struct database *database)
{
    if (!soundness_check(database)) {
        return;
    }
    seal_stamp_all_pages(database, connection_choose_journal(database));
    database_begin(database);
    add_format_2(database);
    database->is_newly_upgraded = !database->failed;
    if (database->failed) {
        buffer_add_string(&database->error, "; it was not upgraded from format 1, and has lost nothing (the "
                                            "upgrade needs room for a copy beside it, and one in TMPDIR)");
    }
}

/* A reader changes nothing, so an old file gets a ledger that lasts as long as the connection. */
static void prepare_to_read(struct database *database)
{
    if (database->format == 1 && soundness_check(database)) {
        ledger_create(database, true);
        ledger_replay(database);
    }
    database_run(database, "PRAGMA query_only = 1");
}

bool database_open(struct database *database, const char *path, enum database_mode mode)
{
    if (!connection_open(database, path, mode)) {
        return false;
    }
    if (mode == DATABASE_READ) {
        prepare_to_read(database);
    } else if (database->format == 0) {
        create(database);
    } else if (database->format == 1) {
        migrate(database);
    } else {
        if (!database->is_sealed) {
            seal_keep_broken(database);
        }
        connection_choose_journal(database);
    }
    database->is_edit_untold = !database->failed && database->format >= 2 && !database->is_sealed;
    return !database->failed;
}

void database_tell(struct database *database, struct messages *messages)
{
    if (database->is_newly_upgraded) {
        messages_warn(messages, "%s: upgraded the database to format %d, which older versions cannot open",
                      database->path, DATABASE_FORMAT);
    }
    if (database->is_edit_untold) {
        messages_warn(messages,
                      "%s: another program has written to this database, so damage to it would go unnoticed; "
                      "run 'assay database check' to check it and protect it again",
                      database->path);
    }
    database->is_newly_upgraded = false;
    database->is_edit_untold = false;
}
