/* A compressed file: a container such as a tar, or one member of any kind, inside gzip, bzip2, xz or zstd. */
#ifndef ASSAY_PARSERS_SHARED_CONTAINER_COMPRESSED_H
#define ASSAY_PARSERS_SHARED_CONTAINER_COMPRESSED_H

#include "parsers/shared/container/unpacking.h"
#include "parsers/shared/decoders/decoder.h"

/* Reads the file through, at any depth, since nothing else shows that it is whole. If the context's module
 * has `unpack_flow`, the content is taken to be of its format. */
void unpack_compressed(struct context *context, struct reader file, enum method method);

/* A whole `validate`, for a module that has `unpack_flow`. */
void unpack_file(struct context *context, struct reader *file);

#endif
