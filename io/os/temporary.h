/* Scratch files. Bytes that merely do not fit in memory go in a holding (io/read/holding.h). */
#ifndef ASSAY_IO_OS_TEMPORARY_H
#define ASSAY_IO_OS_TEMPORARY_H

#include "io/base/buffer.h"

/* A file with no name in temporary_folder(), which goes when it is closed. Returns its descriptor, or -1. */
int temporary_file(void);

/* Makes a new directory in temporary_folder() that only this user can enter, and appends its real path.
 * Returns 0 or an errno value. */
int temporary_directory(struct buffer *path);

/* $TMPDIR, or else /var/tmp, or else /tmp. */
const char *temporary_folder(void);

#endif
