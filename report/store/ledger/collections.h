/* Collections: what a ledger is kept for. One has a name, and a root that may change. */
#ifndef ASSAY_REPORT_STORE_LEDGER_COLLECTIONS_H
#define ASSAY_REPORT_STORE_LEDGER_COLLECTIONS_H

#include "report/store/database.h"
#include "report/store/ledger/ledger.h"

/* What a scan says of its collection. */
struct collection_choice {
    struct span name; /* empty for the one that has this root, or else one that is named by it */
    struct span root;
    unsigned alarms; /* ALARM_BITs; 0 to leave them as they are */
};

/* Returns the collection's id, having made it or given it that root and those alarms. A new name goes to the
 * collection of that root, if that has none of its own yet. */
int64_t collection_take(struct database *database, const struct collection_choice *choice);

/* By its name; 0 if there is none. Appends its root, unless `root` is NULL. */
int64_t collection_find(struct database *database, struct span name, struct buffer *root);

/* Whether no collection has this root, but one has a root above it. If so, appends that one's name. */
bool collection_find_around(struct database *database, struct span root, struct buffer *name);

/* 0 for a scan that the ledger has not taken in. */
int64_t collection_of_scan(struct database *database, int64_t scan);

/* How many are open, with an empty folder as one. */
uint64_t collection_alarms(struct database *database, int64_t collection);

/* When the collection's latest scan began, in seconds since 1970; or 0. */
int64_t collection_last_scanned(struct database *database, int64_t collection);

/* The DIGEST_BITs that a scan must compute, to compare files with baselines that came from a manifest. */
unsigned collection_needed_digests(struct database *database, int64_t collection);

#endif
