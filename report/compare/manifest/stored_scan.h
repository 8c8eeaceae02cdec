/* A stored scan in the place of the files themselves. Whatever goes wrong fails the database. */
#ifndef ASSAY_REPORT_COMPARE_MANIFEST_STORED_SCAN_H
#define ASSAY_REPORT_COMPARE_MANIFEST_STORED_SCAN_H

#include "report/compare/manifest/comparison.h"
#include "report/store/coverage.h"

struct stored_scan {
    struct database *database;
    int64_t id;
    struct buffer root; /* absolute, with a final slash */
    unsigned digests;
    struct coverage coverage;
    struct buffer manifest_root;
    struct buffer scratch;
};

/* `wanted` is an id, or 0 for the latest. An unfinished scan is refused. Close it in either case. */
bool stored_scan_open(struct stored_scan *scan, struct database *database, int64_t wanted);
void stored_scan_close(struct stored_scan *scan);

/* `root` is where the manifest's paths start: absolute, with a final slash, and inside the scan's root or
 * above it. The scan must hold one of the manifest's digests, or with `needs_all` each. */
bool stored_scan_compare(struct stored_scan *scan, struct comparison *comparison, struct span root,
                         const struct string_list *exclusions, bool needs_all);

/* Valid after comparing, and until the scan is closed. */
struct path_lookup stored_scan_lookup(struct stored_scan *scan);

#endif
