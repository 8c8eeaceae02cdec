/* The file of a database: whether it is ours, who may write to it, and whether it is still in its place. Each
 * function leaves a failure in the database. */
#ifndef ASSAY_REPORT_STORE_SAFETY_CONNECTION_H
#define ASSAY_REPORT_STORE_SAFETY_CONNECTION_H

#include "report/store/database.h"

/* As database_open(), but it takes any known format as it is, and sets `format`, which is 0 for a new file.
 * A reader is left in its transaction. */
bool connection_open(struct database *database, const char *path, enum database_mode mode);

/* SQLite's own connection to a file that exists, through a guard. Returns its result code. Close it in either
 * case. */
int connection_open_sqlite(const char *path, sqlite3 **connection);

/* For a writer, before its first transaction. Returns whether commits go to a log (WAL). */
bool connection_choose_journal(struct database *database);

/* Fails if the file has been renamed, replaced or removed. What was committed is then put into the file,
 * wherever it is now. */
bool connection_is_in_place(struct database *database);

#endif
