/* A database's scans: their provenance, and finding the one that is meant. */
#ifndef ASSAY_REPORT_STORE_SCANS_H
#define ASSAY_REPORT_STORE_SCANS_H

#include "report/record/tally.h"
#include "report/store/coverage.h"

struct module;

/* What a new scan records of itself, beside the time and the program's version. */
struct scan_description {
    struct span root;
    const struct coverage *coverage;
    const char
        *options; /* a JSON object of all that bears on the records; docs/database.md lists its names */
    const char *modules; /* a JSON object of their versions; NULL for this program's */
    const char *host;    /* NULL for this one */
    const char *io;
    unsigned jobs;
    const struct module *const *loaded; /* the modules beside this program's, ending in NULL; or NULL */
};

/* Returns the new scan's id. */
int64_t scan_insert(struct database *database, const struct scan_description *description);

/* The latest scan of that root and shard, or 0. `*can_resume` says whether it is unfinished, and was begun
 * with the same options and modules. */
int64_t scan_find_latest(struct database *database, const struct scan_description *description,
                         bool *can_resume);

/* The scan of that id, or for 0 the latest. Fails the database, and returns 0, if there is none. */
int64_t scan_choose(struct database *database, int64_t wanted);

bool scan_is_complete(struct database *database, int64_t scan);
bool scan_has_digest(struct database *database, int64_t scan, const char *name);
struct tally scan_tally(struct database *database, int64_t scan);
uint64_t scan_policy_failures(struct database *database, int64_t scan);

#endif
