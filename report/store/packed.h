/* What a stored scan holds of containers. A member's row comes before its container's, so a scan that holds
 * a container holds all its members. */
#ifndef ASSAY_REPORT_STORE_PACKED_H
#define ASSAY_REPORT_STORE_PACKED_H

#include "report/store/database.h"

struct packed_totals {
    uint64_t members;
    uint64_t bytes;
};

struct packed_totals packed_totals(struct database *database, int64_t scan);

/* The length of the path of the file on disk that the directory lies in; 0 if the scan holds none. */
size_t packed_outermost(struct database *database, int64_t scan, int64_t directory);

/* Both append the ids of states. The first gives the members of containers that the scan never finished. The
 * second gives those of one state, at any depth, as the last scan before `scan` that held it found them. */
void packed_add_orphans(struct database *database, int64_t scan, struct buffer *states);
void packed_add_members(struct database *database, int64_t scan, int64_t container, struct buffer *states);

#endif
