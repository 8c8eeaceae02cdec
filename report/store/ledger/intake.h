/* Takes what a scan has stored into the ledger. It works on runs of states, so that its cost follows the
 * number of changes, and it is the same whether the scan is running, being merged, or an old one replayed.
 * Private to report/store/. */
#ifndef ASSAY_REPORT_STORE_LEDGER_INTAKE_H
#define ASSAY_REPORT_STORE_LEDGER_INTAKE_H

#include "report/store/ledger/occasion.h"

/* What a scan did with a file. */
enum sighting {
    SIGHTING_READ,    /* or tried to */
    SIGHTING_CARRIED, /* its record, unread */
    SIGHTING_PASSED,  /* its name, and left it for another night; the state is that of its entry */
};

struct intake {
    struct occasion occasion;
    bool began_empty;    /* so no path can be known yet */
    bool has_been_whole; /* an earlier scan of the collection was finished */

    /* New files that are yet to be written. */
    struct ledger_entry first_new;
    int64_t new_count;
};

void intake_begin(struct intake *intake, struct database *database, int64_t occasion);
void intake_take(struct intake *intake, struct state_range states, enum sighting sighting);

/* Call it before each commit. */
void intake_flush(struct intake *intake);

#endif
