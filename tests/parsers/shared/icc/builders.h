#ifndef ASSAY_TESTS_PARSERS_SHARED_ICC_BUILDERS_H
#define ASSAY_TESTS_PARSERS_SHARED_ICC_BUILDERS_H

#include "tests/support/bytes.h"

/* A version 2 display profile named "Test profile", for a colour space such as "GRAY" or "RGB ". */
struct bytes *icc_profile(const char *color_space);

/* The same with a `desc` tag of one's own. */
struct bytes *icc_profile_described(const char *color_space, struct span description);

#endif
