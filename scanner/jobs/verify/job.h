/* What the parts of the verify job share. */
#ifndef ASSAY_SCANNER_JOBS_VERIFY_JOB_H
#define ASSAY_SCANNER_JOBS_VERIFY_JOB_H

#include "scanner/jobs/verify/verify.h"

struct verify_job {
    const struct verify_request *request;
    struct progress_listener progress;
    struct verify_result *result;
    struct messages *messages;
};

/* The two kinds of request. */
bool verify_files(const struct verify_job *job);
bool verify_frames(const struct verify_job *job);

/* Opens a manifest or a list of frames, which may be a pipe, or "-" for standard input. Returns NULL after
 * adding an error. */
FILE *verify_open_list(const char *path, struct messages *messages);

#endif
