/* A record as the library hands it out. It borrows nothing, and reading it cannot fail. */
#ifndef ASSAY_SCANNER_LIBRARY_RESULT_H
#define ASSAY_SCANNER_LIBRARY_RESULT_H

#include "report/record/record.h"
#include "scanner/library/assay.h"

/* For assay_result_free(). */
struct assay_result *result_create(const struct record *record);

#endif
