/* Dropping scans, and all that only they used. */
#ifndef ASSAY_REPORT_STORE_PRUNE_H
#define ASSAY_REPORT_STORE_PRUNE_H

#include "report/store/database.h"

/* In one transaction; then the file is rewritten, to give the space back. */
void prune_scans(struct database *database, const int64_t *scans, size_t count);

#endif
