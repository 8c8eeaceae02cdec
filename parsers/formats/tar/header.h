/* Telling a tar header from other bytes. */
#ifndef ASSAY_PARSERS_FORMATS_TAR_HEADER_H
#define ASSAY_PARSERS_FORMATS_TAR_HEADER_H

#include "parsers/shared/container/libarchive.h"

/* Whether the block is a header with the right checksum. */
bool tar_is_header(struct span block);

/* Whether it has the magic of ustar or of GNU tar, as a damaged header mostly still has. */
bool tar_has_magic(struct span block);

bool tar_is_zeros(struct span block);

#endif
