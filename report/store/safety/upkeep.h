/* Checks and copies a database in the format that it has, which neither upgrades. Each function opens the
 * database and leaves a failure in it. Close it in either case. */
#ifndef ASSAY_REPORT_STORE_SAFETY_UPKEEP_H
#define ASSAY_REPORT_STORE_SAFETY_UPKEEP_H

#include "report/store/database.h"

/* Makes the full check, and writes nothing. */
bool upkeep_check(struct database *database, const char *path);

/* Makes the full check of a file that another program has written to, and then seals it again. */
bool upkeep_reseal(struct database *database, const char *path);

/* Copies the last commit into the empty file `copy`, and holds up no scan. The caller syncs the copy. */
bool upkeep_copy(struct database *database, const char *path, const char *copy);

#endif
