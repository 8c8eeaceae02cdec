/* A compressed file: a container such as a tar, or one member of any kind, inside gzip, bzip2, xz or zstd. */
#ifndef ASSAY_PARSERS_SHARED_CONTAINER_COMPRESSED_H
#define ASSAY_PARSERS_SHARED_CONTAINER_COMPRESSED_H

#include "parsers/shared/container/libarchive.h"

/* All the work of such a module's `validate`. */
void unpack_compressed(struct context *context, struct reader file, enum library_format filter);

#endif
