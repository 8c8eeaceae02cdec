/* A database's scans: their provenance, and finding the one that is meant. */
#ifndef ASSAY_REPORT_SCANS_H
#define ASSAY_REPORT_SCANS_H

#include "report/database.h"

/* What a new scan records of itself, beside the host, the time and the versions. */
struct scan_description {
    struct span root;
    const char *options; /* a JSON object */
    const char *io;
};

/* Returns the new scan's id. */
int64_t scan_insert(struct database *database, const struct scan_description *description);

/* The scan of that id, or for 0 the latest. Fails the database, and returns 0, if there is none. */
int64_t scan_choose(struct database *database, int64_t wanted);

bool scan_is_complete(struct database *database, int64_t scan);

/* Whether a file has one of the statuses, which are given as bits. */
bool scan_has_status(struct database *database, int64_t scan, unsigned statuses);

#endif
