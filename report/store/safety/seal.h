/* A database is sealed while all its pages bear our stamps. Another program's write breaks the seal, and
 * leaves signs that damage does not. Each function leaves a failure in the database. */
#ifndef ASSAY_REPORT_STORE_SAFETY_SEAL_H
#define ASSAY_REPORT_STORE_SAFETY_SEAL_H

#include "report/store/database.h"

/* In a connection's first transaction: sets `is_sealed`, and tells the guard what to do from now on. */
void seal_inspect(struct database *database);

/* For a writer of a file that is not sealed, before its own stamps cover the signs of that. */
void seal_keep_broken(struct database *database);

/* For a new file, before anything is written to it. */
void seal_reserve_stamps(struct database *database);

/* Writes every page anew, with a stamp, outside any transaction. The content stays as it is. */
void seal_stamp_all_pages(struct database *database, bool has_log);

/* Seals a file whose pages are all stamped, in the caller's transaction, after the last table is made. */
void seal_apply(struct database *database);

#endif
