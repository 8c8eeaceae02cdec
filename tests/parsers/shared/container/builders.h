/* Compresses a test's bytes. */
#ifndef ASSAY_TESTS_PARSERS_SHARED_CONTAINER_BUILDERS_H
#define ASSAY_TESTS_PARSERS_SHARED_CONTAINER_BUILDERS_H

#include "tests/support/bytes.h"

#include <zlib.h>

struct bytes *deflated_raw(const struct bytes *content);

/* `header` may be NULL. */
struct bytes *gzip_of(const struct bytes *content, gz_header *header);

#endif
