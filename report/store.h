/* Writes one scan's records, in batched transactions that each leave the roll-ups true. It borrows the
 * database, which holds any failure. For one thread at a time. */
#ifndef ASSAY_REPORT_STORE_H
#define ASSAY_REPORT_STORE_H

#include "report/database.h"
#include "report/record.h"

struct store;

/* With `may_repeat`, a path that the scan already holds is passed over; that costs a look-up for each record.
 */
struct store *store_open(struct database *database, int64_t scan, bool may_repeat);

void store_add(struct store *store, const struct record *record);

/* Whether the open transaction holds so much that it should be committed now. */
bool store_is_full(const struct store *store);

/* `seconds` is added to the scan's running time; `is_whole` marks it finished. */
void store_commit(struct store *store, double seconds, bool is_whole);

/* What is not committed is dropped with the connection. */
void store_close(struct store *store);

#endif
