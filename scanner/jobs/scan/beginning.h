/* Settles which scan of the database a run adds to, and records how a new one was asked for. */
#ifndef ASSAY_SCANNER_JOBS_SCAN_BEGINNING_H
#define ASSAY_SCANNER_JOBS_SCAN_BEGINNING_H

#include "scanner/jobs/scan/setup.h"

/* The id of a new scan; or of the unfinished one, if the request resumes and it was begun in the same way. A
 * failure is left in the database. */
int64_t scan_begin(const struct scan_setup *setup, struct database *database, int64_t collection,
                   bool *is_resumed, struct messages *messages);

#endif
