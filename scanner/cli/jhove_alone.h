/* Checks one small file with as little as will keep a crash from the caller: a child process, but none of the
 * engine's threads and buffers. A pipeline calls jhove once for each file, and starting those takes longer
 * than the check. */
#ifndef ASSAY_SCANNER_CLI_JHOVE_ALONE_H
#define ASSAY_SCANNER_CLI_JHOVE_ALONE_H

#include "scanner/engine/engine.h"

/* The record, for the caller to free. NULL if the file is not small and regular, or if anything at all goes
 * wrong or takes long: the supervisor must then deal with it. `depth` is as in struct target. */
struct record *check_alone(const char *path, unsigned depth, const struct engine_options *options);

#endif
