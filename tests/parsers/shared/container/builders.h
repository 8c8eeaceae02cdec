/* Compresses and packs a test's bytes. */
#ifndef ASSAY_TESTS_PARSERS_SHARED_CONTAINER_BUILDERS_H
#define ASSAY_TESTS_PARSERS_SHARED_CONTAINER_BUILDERS_H

#include "tests/support/bytes.h"

#include <zlib.h>

struct bytes *deflated_raw(const struct bytes *content);

/* `header` may be NULL. */
struct bytes *gzip_of(const struct bytes *content, gz_header *header);

/* What libarchive writes under that name (".warc" and ".zst" too), with the members a.xml and b.xml. */
struct bytes *archive_of(const char *name, const char *options, const struct bytes *first,
                         const struct bytes *second);

/* Some that do not compress, and then some that do. */
struct bytes *mixed_bytes(size_t size);

#endif
