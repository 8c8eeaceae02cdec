/* Scratch files. */
#ifndef ASSAY_IO_OS_TEMPORARY_H
#define ASSAY_IO_OS_TEMPORARY_H

/* A file with no name in temporary_folder(), which goes when it is closed. Returns its descriptor, or -1. */
int temporary_file(void);

/* $TMPDIR, or else /var/tmp, or else /tmp. */
const char *temporary_folder(void);

#endif
