/* The job of `assay sf`: the check job with nothing validated, so that a file is only matched against the
 * signatures. The calling process must have a single thread. */
#ifndef ASSAY_SCANNER_JOBS_SIEGFRIED_IDENTIFY_H
#define ASSAY_SCANNER_JOBS_SIEGFRIED_IDENTIFY_H

#include "scanner/jobs/check/check.h"

/* Set the first five, and zero the rest. */
struct identify_request {
    struct engine_options engine;
    bool names_lists;      /* the arguments are lists of names */
    bool stays_at_top;     /* of a directory */
    bool reports_missing;  /* an argument that is not there gets a record, as a name of a list does */
    bool wants_full_paths; /* in the records */

    struct string_list operands;
    struct string_list folders; /* those that were named */
};

/* Returns false, with an error, for an argument that cannot be used. */
bool identify_add_argument(struct identify_request *request, const char *argument, struct messages *messages);

/* Returns whether every file was handed over. */
bool identify_run(const struct identify_request *request, struct check_listener listener,
                  struct messages *messages);

void identify_request_free(struct identify_request *request);

#endif
