/* For `scan --changed`: which stored states still stand for a file, going by its metadata alone. */
#ifndef ASSAY_REPORT_STORE_CARRY_H
#define ASSAY_REPORT_STORE_CARRY_H

#include "report/record/path_key.h"
#include "report/record/record.h"
#include "report/store/database.h"

/* Collects them from the last complete scan of the same root and shard before `scan`, and from the unfinished
 * ones since. A state is left out if it is an `error`, or was made by other checks, digests or module
 * versions; and so is a container with such a member. */
void carry_load(struct database *database, int64_t scan, struct key_table *table);

/* The state for a file with the record's path, size and times; or 0. */
int64_t carry_find(const struct key_table *table, const struct record *record);

#endif
