/* For the files of this folder alone. */
#ifndef ASSAY_IO_OS_OPEN_FLAGS_H
#define ASSAY_IO_OS_OPEN_FLAGS_H

#include "io/os/file.h"

/* The flags of open() for that attempt. */
int open_attempt_flags(struct open_attempt attempt);

#endif
