/* The files of `assay jhove`: found in JHOVE's order, checked under the supervisor a batch at a time, and
 * handed to the handler in that order. */
#ifndef ASSAY_SCANNER_CLI_JHOVE_FILES_H
#define ASSAY_SCANNER_CLI_JHOVE_FILES_H

#include "io/base/string_list.h"
#include "report/export/jhove/handler.h"

#include <sys/stat.h>

struct jhove_run {
    const struct handler *handler;
    struct jhove_document *document;
    struct rep_request request;
    bool wants_checksums;
    struct stat output; /* which is no file of the tree that it may lie in */
};

/* Returns false, after a complaint or with an error in the stream, if not all were reported. */
bool jhove_report_files(const struct jhove_run *run, const struct string_list *paths);

#endif
