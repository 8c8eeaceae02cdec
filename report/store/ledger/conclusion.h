/* What the ledger can tell only when a scan is over: what was removed or moved, whether modification times
 * could be trusted, and which changes the collection takes without a person. */
#ifndef ASSAY_REPORT_STORE_LEDGER_CONCLUSION_H
#define ASSAY_REPORT_STORE_LEDGER_CONCLUSION_H

#include "io/base/span.h"

/* A folder that is found empty has one alarm for all its files, if it held this many. The root needs two. */
#define FILES_OF_AN_EMPTIED_FOLDER 10

/* What only the one who ran the scan knows. A zeroed struct says nothing. */
struct scan_ending {
    bool has_walked; /* though the scan is stored as one of a list, it met every file under its paths */
    bool may_look_at_folders; /* it has just ended, so they are as it found them, if this machine has them */
};

struct occasion;

/* For report/store/ alone, once all the scan's states have been taken in. */
void conclude_scan(struct occasion *occasion, int64_t scan, const struct scan_ending *ending);

#endif
