/* Fits a scan to its collection. */
#ifndef ASSAY_SCANNER_JOBS_SCAN_COLLECTION_H
#define ASSAY_SCANNER_JOBS_SCAN_COLLECTION_H

#include "scanner/jobs/scan/setup.h"

/* Returns the collection's id, in the caller's transaction; or 0 after an error. A folder inside the root of
 * the named collection is scanned as a part of it, so the scope then takes that root. The engine gains the
 * digests that the collection's baselines need. */
int64_t scan_take_collection(struct scan_setup *setup, struct database *database, struct messages *messages);

#endif
