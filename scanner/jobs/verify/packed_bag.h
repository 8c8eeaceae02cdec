/* A bag that lies in a container. The container is read twice: here for the tag files,
 * which say what digests to take, and then by the walk. */
#ifndef ASSAY_SCANNER_JOBS_VERIFY_PACKED_BAG_H
#define ASSAY_SCANNER_JOBS_VERIFY_PACKED_BAG_H

#include "report/compare/manifest/bag.h"
#include "scanner/jobs/verify/job.h"

/* Ends an error about a container that is no bag: a spreadsheet is a ZIP too. */
#define WORKBOOK_HINT "; save a workbook as CSV, and decompress a manifest"

/* Start with a zeroed one. */
struct packed_bag {
    struct buffer base; /* the bag's folder in the container, with a final slash; or empty */
    bool is_unreadable; /* it crashed or stalled its reader, which is then the only result */
};

/* Reads the tag files of the bag that the request names. */
bool packed_bag_read(struct packed_bag *packed, const struct verify_job *job, struct bag *bag,
                     struct manifest *manifest);

/* Takes a record of the walk, which is the container's or a member's. Returns whether it is a file of the
 * bag, and then makes `found` tell of that. What is wrong with the container is reported. */
bool packed_bag_take(const struct packed_bag *packed, struct results *results, const struct record *record,
                     struct found *found);

void packed_bag_free(struct packed_bag *packed);

#endif
