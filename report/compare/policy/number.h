/* Numbers in a policy, as people type them. */
#ifndef ASSAY_REPORT_COMPARE_POLICY_NUMBER_H
#define ASSAY_REPORT_COMPARE_POLICY_NUMBER_H

#include "io/base/span.h"

/* Digits, with a sign and a decimal point if need be, and any blanks around them. */
bool policy_decimal(struct span text, long double *number);

/* A count of bytes with grouped digits (100,000) or with a unit (1.5 GB, 4 GiB). */
bool policy_size(struct span text, uint64_t *size);

#endif
