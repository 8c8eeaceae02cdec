/* Supervised runs of a single file. */
#ifndef ASSAY_SCANNER_JOBS_ONE_FILE_H
#define ASSAY_SCANNER_JOBS_ONE_FILE_H

#include "scanner/supervisor/supervisor.h"

/* Fits the options to a run of one file of this size; 0 if that is unknown. A small one is taken with no
 * thread and no ring, which would take longer to start than the file to check. Comes before
 * prepare_engine(). */
void one_file_tune(struct engine_options *options, uint64_t size);

/* Tunes, prepares and runs the supervisor, whose client needs no feed(). Anything but a regular file at that
 * path is an error. */
bool one_file_run(struct supervisor *supervisor, const char *path);

#endif
