/* The files of the ledger that a finished scan looked for, and did not meet. Private to this folder. */
#ifndef ASSAY_REPORT_STORE_LEDGER_MISSING_H
#define ASSAY_REPORT_STORE_LEDGER_MISSING_H

#include "report/store/ledger/occasion.h"

/* Appends a struct state_range for the entries of those that are not there. What lies in a folder or a
 * container that could not be read is recorded as unreadable instead, and a folder that can be listed again
 * as restored. `has_walked` says that a scan with a list went through all its folders all the same. */
void missing_find(const struct occasion *occasion, int64_t scan, bool has_walked, struct buffer *missing);

/* Sets `path` to the state's, and returns the length of its directory's. */
size_t path_of_state(struct database *database, int64_t state, struct buffer *path);

/* A state with the path of the file on disk that a member lies in; or 0. */
int64_t outermost_container_of(struct database *database, int64_t member);

#endif
