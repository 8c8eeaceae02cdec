/* Writes one scan's records, in batched transactions that each leave the roll-ups and the ledger true. It
 * borrows the database, which holds any failure. For one thread at a time. */
#ifndef ASSAY_REPORT_STORE_STORE_H
#define ASSAY_REPORT_STORE_STORE_H

#include "report/record/record.h"
#include "report/store/database.h"
#include "report/store/ledger/conclusion.h"

struct store;

/* With `may_repeat`, a path that the scan already holds is passed over; that costs a look-up for each record.
 */
struct store *store_open(struct database *database, int64_t scan, bool may_repeat);

/* The record's rules must last until the next commit or flush. */
void store_add(struct store *store, const struct record *record);

/* Adds a state of an earlier scan, as carried over. Returns its record, valid until the next call; or NULL.
 */
const struct record *store_carry(struct store *store, int64_t state);

/* Tells the ledger that the files of these states were met, and left unread. They are no part of the scan. */
void store_pass_over(struct store *store, int64_t first, int64_t last);

/* Stores a record that belongs to no scan, and returns its state. For this, `scan` may be 0. */
int64_t store_add_outside_scan(struct store *store, const struct record *record);

/* Takes out the members of containers that were not finished when the last commit was made. By the time that
 * a scan is resumed, they may have changed.
 */
void store_drop_orphans(struct store *store);

/* Whether so much is held in memory that it should be committed, or flushed, now. */
bool store_is_full(const struct store *store);

/* Writes out what is held, and leaves the transaction open. */
void store_flush(struct store *store);

/* `seconds` is added to the scan's running time. With an `ending`, the scan is finished. */
void store_commit(struct store *store, double seconds, const struct scan_ending *ending);

/* What is not committed is dropped with the connection. */
void store_close(struct store *store);

#endif
