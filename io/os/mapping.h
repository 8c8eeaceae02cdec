/* Read-only mappings that survive a file that shrinks or fails under them: the lost pages read as zeros, and
 * closing the mapping tells of it. */
#ifndef ASSAY_IO_OS_MAPPING_H
#define ASSAY_IO_OS_MAPPING_H

#include "io/base/span.h"

struct file_mapping;

/* Installs the SIGBUS handler that mappings need. Only a program does that, never a library on its own. */
void mapping_catch_faults(void);

/* NULL, with `*data` untouched, if the range cannot be mapped or no handler is installed: read it instead. */
struct file_mapping *mapping_open(int descriptor, uint64_t offset, size_t size, const uint8_t **data);

/* Returns false if a page was lost. */
bool mapping_close(struct file_mapping *mapping);

#endif
