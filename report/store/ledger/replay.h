/* Gives a database of format 1 the ledger that its scans would have left. For database.c alone. */
#ifndef ASSAY_REPORT_STORE_LEDGER_REPLAY_H
#define ASSAY_REPORT_STORE_LEDGER_REPLAY_H

#include "report/store/database.h"

/* Makes the ledger's tables and views, in the caller's transaction. Temporary ones last as long as the
 * connection, and leave the file as it is. */
void ledger_create(struct database *database, bool is_temporary);

/* Takes every scan into the empty ledger, with a collection for each root. */
void ledger_replay(struct database *database);

#endif
