/* The progress line on a terminal. After a while it starts a census, a second walk in a process of its own
 * that only adds up sizes, from which the time left is known. */
#ifndef ASSAY_SCANNER_CLI_PROGRESS_H
#define ASSAY_SCANNER_CLI_PROGRESS_H

#include "scanner/engine/scope.h"

struct progress_counts {
    uint64_t files;
    uint64_t bytes_read;
    uint64_t bytes_skipped; /* of the files that were carried over */
    uint64_t problems;
};

struct progress;

/* NULL unless standard error is a terminal; the other functions accept that. With no scope, or a remote one,
 * there is no census. `earlier` is what a resumed scan held at its start. For `private_descriptor`, see
 * process_fork().
 */
struct progress *progress_start(const struct scope *scope, struct progress_counts earlier,
                                int private_descriptor);
void progress_show(struct progress *progress, struct progress_counts counts);

/* Erases the line. */
void progress_end(struct progress *progress);

#endif
