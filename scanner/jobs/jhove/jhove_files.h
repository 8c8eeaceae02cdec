/* The job of `assay jhove`: finds files in JHOVE's order, checks them under the supervisor a batch at a time,
 * and hands them over in that order. The calling process must have a single thread. */
#ifndef ASSAY_SCANNER_JOBS_JHOVE_JHOVE_FILES_H
#define ASSAY_SCANNER_JOBS_JHOVE_JHOVE_FILES_H

#include "io/base/messages.h"
#include "io/os/file.h"
#include "report/export/jhove/handler.h"

struct jhove_request {
    const struct string_list *paths;
    struct rep_request representation;
    bool wants_checksums;
    bool wants_details;        /* more than rep_info_summarize() gives, for which a file is read again */
    struct file_status output; /* which is no file of the tree that it may lie in */
};

/* What they are given dies with the call. */
struct jhove_listener {
    void *self;
    void (*directory)(void *self,
                      struct span path); /* when it is listed, which may be well before its files */
    void (*file)(void *self, const struct rep_info *info);
    /* A few times a second, and after each batch; returns false to stop the job, which then has no error. */
    bool (*tick)(void *self);
};

/* Returns whether all the files were handed over. */
bool jhove_files_run(const struct jhove_request *request, struct jhove_listener listener,
                     struct messages *messages);

#endif
