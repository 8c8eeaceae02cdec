/* Reads the files that are to be verified, under the supervisor, and adds each to the comparison. */
#ifndef ASSAY_SCANNER_JOBS_VERIFY_TREE_H
#define ASSAY_SCANNER_JOBS_VERIFY_TREE_H

#include "report/compare/delivery/delivery.h"
#include "scanner/jobs/verify/packed_bag.h"

/* With a delivery, the files are validated too, and added to that. */
bool verify_tree(const struct verify_job *job, struct comparison *comparison, const char *root,
                 struct delivery *delivery);

/* The same for the files that the manifest lists, and no others. `root` has a final slash. */
bool verify_listed_files(const struct verify_job *job, struct comparison *comparison, struct span root);

/* The same for the members of the container that the request names. */
bool verify_container(const struct verify_job *job, struct comparison *comparison,
                      const struct packed_bag *packed);

/* For the tree that was read. Borrows `root`. */
struct path_lookup verify_tree_lookup(struct buffer *root);

#endif
