/* A job's progress, as one line on a terminal. */
#ifndef ASSAY_SCANNER_CLI_PROGRESS_LINE_H
#define ASSAY_SCANNER_CLI_PROGRESS_LINE_H

#include "scanner/jobs/progress.h"

/* Start with a zeroed one. */
struct progress_line {
    bool is_shown;
};

/* It listens only if standard error is a terminal. */
struct progress_listener progress_line_listener(struct progress_line *line);
void progress_line_erase(struct progress_line *line);

#endif
