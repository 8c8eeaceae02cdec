/* Scratch files. */
#ifndef ASSAY_IO_TEMPORARY_H
#define ASSAY_IO_TEMPORARY_H

/* A file with no name under $TMPDIR, or /tmp, which goes when it is closed. Returns its descriptor, or -1. */
int temporary_file(void);

#endif
