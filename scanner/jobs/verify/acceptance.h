/* The part of the verify job that judges a folder as a delivery. */
#ifndef ASSAY_SCANNER_JOBS_VERIFY_ACCEPTANCE_H
#define ASSAY_SCANNER_JOBS_VERIFY_ACCEPTANCE_H

#include "scanner/jobs/verify/places.h"

#include "report/compare/manifest/comparison.h"

/* Sets the result's `judgement`. Returns false, with an error, if what the request names cannot be judged as
 * it asks. */
bool acceptance_choose(const struct verify_job *job, const struct verify_places *places);

/* As verify_tree(), and judges the files in the same read. */
bool acceptance_read(const struct verify_job *job, struct comparison *comparison, const char *root);

/* When all results are in. */
void acceptance_conclude(struct verify_result *result);

#endif
