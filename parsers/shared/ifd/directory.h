/* Reads one directory, for the walk. */
#ifndef ASSAY_PARSERS_SHARED_IFD_DIRECTORY_H
#define ASSAY_PARSERS_SHARED_IFD_DIRECTORY_H

#include "parsers/shared/ifd/ifd.h"

/* Fills in a directory whose file, parent, kind, index and position are set. On success, the caller frees its
 * entries with arena_free(). */
bool ifd_read_directory(struct ifd *ifd);

#endif
