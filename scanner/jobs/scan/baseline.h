/* For `scan --baseline`: reads a manifest of any form that the verify job reads, and gives it to the ledger.
 */
#ifndef ASSAY_SCANNER_JOBS_SCAN_BASELINE_H
#define ASSAY_SCANNER_JOBS_SCAN_BASELINE_H

#include "report/store/ledger/baselines.h"
#include "scanner/jobs/scan/setup.h"
#include "scanner/jobs/verify/manifest_input.h"

/* A zeroed struct has no manifest, and the functions below then do nothing. It must not move. */
struct baseline_manifest {
    struct scan_setup *setup;
    struct verify_request request;
    struct verify_result result;
    struct verify_job job;
    struct manifest_input input;
    struct buffer start; /* the folder that its paths start from: absolute, with a final slash */
    int64_t collection;
};

/* Writes nothing. Refuses a manifest with a line that cannot be read, or none of whose files is in sight.
 * Free it in either case. */
bool baseline_read(struct baseline_manifest *baseline, struct scan_setup *setup, struct messages *messages);
void baseline_free(struct baseline_manifest *baseline);

/* The ledger's two steps, before the scan and after it. The first is a part of the caller's transaction, and
 * adds the manifest's digests to the engine's. */
void baseline_set(struct baseline_manifest *baseline, struct database *database, int64_t collection);
void baseline_compare(struct baseline_manifest *baseline, struct database *database);

#endif
