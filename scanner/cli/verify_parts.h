/* The parts of `assay verify`. */
#ifndef ASSAY_SCANNER_CLI_VERIFY_PARTS_H
#define ASSAY_SCANNER_CLI_VERIFY_PARTS_H

#include "report/compare/manifest/bag.h"
#include "scanner/cli/options.h"
#include "scanner/cli/verify_packed.h"

/* Reads the tree under `root` on the scan pipeline; or the container of `packed`, unless that is NULL.
 * Returns false after a complaint. */
bool verify_walk(struct comparison *comparison, const char *root, const struct packed_bag *packed,
                 const struct options *options);

/* For the tree that was walked. Borrows `root`. */
struct ground verify_ground(struct buffer *root);

/* Reads the tag files of the bag in that directory. Returns false after a complaint. */
bool verify_read_bag(struct bag *bag, struct manifest *manifest, const char *directory);

/* For --framemd5. Returns the exit status. */
int verify_frames(const struct options *options);

/* Prints the notes and the results, then for people the table if there is one, and the verdict with `totals`.
 * Returns the exit status. */
int verify_conclude(struct results *results, const struct mime_table *table, const char *totals,
                    const struct options *options);

#endif
