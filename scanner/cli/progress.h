/* The progress line on a terminal. After a while it starts a census, a second walk that only adds up sizes,
 * from which the time left is known. */
#ifndef ASSAY_SCANNER_CLI_PROGRESS_H
#define ASSAY_SCANNER_CLI_PROGRESS_H

#include "scanner/scope.h"

struct progress_counts {
    uint64_t files;
    uint64_t bytes;
    uint64_t problems;
};

struct progress;

/* NULL unless standard error is a terminal; the other functions accept that. With no scope there is no
 * census. */
struct progress *progress_start(const struct scope *scope);
void progress_show(struct progress *progress, struct progress_counts counts);

/* Erases the line. */
void progress_clear(struct progress *progress);
void progress_destroy(struct progress *progress);

#endif
