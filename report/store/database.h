/* A connection to one of our databases. Failure is sticky: after the first, `error` says what went wrong, no
 * statement runs, and nothing more is committed; so run several and check once. For one thread at a time. */
#ifndef ASSAY_REPORT_STORE_DATABASE_H
#define ASSAY_REPORT_STORE_DATABASE_H

#include "io/base/buffer.h"
#include "io/base/map.h"
#include "io/base/messages.h"
#include "io/digest/kinds.h"

#include <sqlite3.h>

#define DATABASE_APPLICATION_ID 0x41737379 /* "Assy" */
#define DATABASE_FORMAT 2

enum database_mode {
    DATABASE_READ,   /* sees the database as it was when it was opened, whatever a scan adds meanwhile */
    DATABASE_WRITE,  /* refused while another writer has it open */
    DATABASE_CREATE, /* the same, and makes the file if it is missing or empty */
};

struct database {
    sqlite3 *connection;
    const char *path;
    int lock;
    struct guard *guard;
    int format; /* of the file; a reader of an older one sees the tables of today's all the same */
    bool is_writer;
    bool is_sealed; /* every page that is read is compared with its checksum */
    bool is_newly_upgraded;
    bool is_edit_untold;
    bool failed;
    struct buffer error;
    struct map statements;
    struct buffer scratch;
};

/* The rows of an answer, for the `_next` function that is declared with the question. It needs no freeing,
 * and ends when the same question is asked again. The texts of a row last until the next row. */
struct query {
    struct database *database;
    sqlite3_stmt *row;
};

/* The text of schema.sql: the tables and views of format 1, which later formats add to. */
extern const char database_schema[];

/* Makes SQLite quicker for the whole process, so it is for the program alone, before it opens a database. */
void database_tune_process(void);

/* Returns false, with `error` set, and leaves the file untouched, if it is not ours. Close it in either case.
 */
bool database_open(struct database *database, const char *path, enum database_mode mode);
void database_close(struct database *database);

/* Warns, once, that opening it upgraded the file, or found that another program had written to it. */
void database_tell(struct database *database, struct messages *messages);

/* The second takes what is wrong with the file, and adds what to do about it. */
void database_fail(struct database *database, const char *format, ...) __attribute__((format(printf, 2, 3)));
void database_fail_damaged(struct database *database, const char *format, ...)
    __attribute__((format(printf, 2, 3)));

/* Fails if SQLite's result code is that of an error. Returns whether all is still well. */
bool database_take_result(struct database *database, int result);

/* Runs statements that take no parameters. */
bool database_run(struct database *database, const char *sql);

/* Starts a transaction that will write, unless one is open. */
void database_begin(struct database *database);

/* Also resets every statement, since one that is in mid-result would keep the log from being cut back. */
bool database_commit(struct database *database);
void database_reset_statements(struct database *database);

/* Gives free pages back to the system. Without room for a second copy it does nothing, and later scans then
 * reuse them. */
void database_compact(struct database *database);

/* The prepared statement for a constant text, reset; the database owns it. NULL after a failure, which all
 * the functions here and SQLite's own bind and column functions accept. */
sqlite3_stmt *database_statement(struct database *database, const char *sql);

/* The same, but kept in `*statement`, which starts as NULL and is the caller's to finalize. */
sqlite3_stmt *database_own_statement(struct database *database, sqlite3_stmt **statement, const char *sql);

/* As database_statement(), with the integers bound from ?1 on. */
sqlite3_stmt *database_query_with(struct database *database, const char *sql, const int64_t *integers,
                                  size_t count);
#define DATABASE_QUERY(database, sql, ...)                             \
    database_query_with(database, sql, (const int64_t[]){__VA_ARGS__}, \
                        COUNT_OF(((const int64_t[]){__VA_ARGS__})))

/* Returns whether there is a row. */
bool database_step(struct database *database, sqlite3_stmt *statement);

/* The first column of the first row, or 0; and resets the statement. */
int64_t database_integer(struct database *database, sqlite3_stmt *statement);

/* What is bound must stay in place until the statement has run. */
void bind_bytes(sqlite3_stmt *statement, int index, struct span bytes);
void bind_string(sqlite3_stmt *statement, int index, const char *string);

/* Binds a name's readable form where it is not UTF-8, and else NULL. */
void bind_shown(struct database *database, sqlite3_stmt *statement, int index, struct span name);

/* Valid until the next step. A NULL is empty. */
struct span column_bytes(sqlite3_stmt *statement, int column);
const char *column_string(sqlite3_stmt *statement, int column);

/* Takes a column for each kind of digest, in their order. A NULL is left out. */
void column_digests(sqlite3_stmt *row, int first, struct digests *digests);

/* For a number that indexes a table, as the file may have been edited by hand: fails, and gives 0, past the
 * limit. */
unsigned column_below(struct database *database, sqlite3_stmt *row, int column, unsigned limit);

static inline bool query_step(struct query *query)
{
    return database_step(query->database, query->row);
}

static inline uint64_t column_unsigned(sqlite3_stmt *statement, int column)
{
    return (uint64_t)sqlite3_column_int64(statement, column);
}

#endif
