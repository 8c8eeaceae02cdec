/* Compares each stored record with its fingerprint, and each scan's totals with the records that it holds. */
#ifndef ASSAY_REPORT_STORE_SAFETY_RECOUNT_H
#define ASSAY_REPORT_STORE_SAFETY_RECOUNT_H

#include "report/store/database.h"

/* Reads each record once, however many scans share it. Leaves the first fault in the database. */
void recount_scans(struct database *database);

#endif
