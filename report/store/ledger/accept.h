/* A person's decision that what was found is right. */
#ifndef ASSAY_REPORT_STORE_LEDGER_ACCEPT_H
#define ASSAY_REPORT_STORE_LEDGER_ACCEPT_H

#include "report/store/database.h"
#include "report/store/ledger/alarms.h"

struct alarmed_file {
    struct span path;
    enum alarm_kind kind;
    int64_t state; /* of its last read */
};

struct acceptance {
    int64_t collection;
    const char *who;
    struct span note;
    void *self;
    bool (*chooses)(void *self, const struct alarmed_file *file);
};

/* Closes the alarms of the chosen files, and returns how many those were. What was last read of each becomes
 * its baseline, and a removed file leaves the ledger, but for its history. */
uint64_t ledger_accept(struct database *database, const struct acceptance *acceptance);

#endif
