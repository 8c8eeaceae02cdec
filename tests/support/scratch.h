/* A test's own folder, which is removed when its process ends. */
#ifndef ASSAY_TESTS_SUPPORT_SCRATCH_H
#define ASSAY_TESTS_SUPPORT_SCRATCH_H

#include "tests/support/bytes.h"

/* The absolute path of `name` in it. */
const char *scratch_path(const char *name);

/* Makes the folders on the way too. Returns the absolute path. */
const char *scratch_write(const char *name, struct span content);

#endif
