/* Examines a file of gigabytes that exists only as a header, and zeros after it. */
#ifndef ASSAY_TESTS_PARSERS_SHARED_RIFF_HUGE_H
#define ASSAY_TESTS_PARSERS_SHARED_RIFF_HUGE_H

#include "tests/support/outcome.h"

/* The file is `head`, `zeros` zero bytes, and `tail`. The outcome lives until the next call. Fails the test
 * if the parser reads the zeros through. */
const struct context *riff_check_huge(const struct bytes *head, uint64_t zeros, const struct bytes *tail,
                                      const char *name);

#endif
