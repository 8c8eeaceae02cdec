/* Looks for lost disk blocks in picture data that has no checksum, and in which zeros are legal. */
#ifndef ASSAY_PARSERS_SHARED_SECTORS_SECTORS_H
#define ASSAY_PARSERS_SHARED_SECTORS_SECTORS_H

#include "parsers/core/module.h"

/* Warns of each run of zeros that starts with a block of 4 KiB, and ends with one or with the data. Where the
 * data is rows of `row_size` bytes, a run of whole rows is a black bar; else `row_size` is 0. */
void sectors_check(struct context *context, struct reader data, uint64_t row_size);

#endif
