/* Pairs entries that were not found with strays, the files that are not listed. */
#ifndef ASSAY_REPORT_COMPARE_MANIFEST_NEAR_MISSES_H
#define ASSAY_REPORT_COMPARE_MANIFEST_NEAR_MISSES_H

#include "report/compare/manifest/comparison.h"

void near_misses_begin(struct comparison *comparison);
void near_misses_add_stray(struct comparison *comparison, const struct found *found);

/* When all the files have been added: reports the pairs, and the strays that are left. */
void near_misses_pair(struct comparison *comparison);

#endif
