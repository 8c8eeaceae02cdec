/* Inputs that the tests build are the first inputs of the fuzz targets. */
#ifndef ASSAY_TESTS_SUPPORT_SEEDS_H
#define ASSAY_TESTS_SUPPORT_SEEDS_H

#include "io/base/span.h"

/* Separates the parts of an input, for a target that takes several. */
#define SEED_PART_END "\f"

/* The parts of the target "bag", in their order. An empty part is a file that is absent. */
#define SEED_BAG_FILES \
    "bagit.txt", "bag-info.txt", "manifest-md5.txt", "manifest-sha1.txt", "tagmanifest-md5.txt", "fetch.txt"

/* Leaves a copy in $ASSAY_SEEDS/TARGET, if that variable is set and the input is small. */
void keep_seed(const char *target, struct span content);

#endif
