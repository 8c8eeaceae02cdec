/* The records of a file's members, held back until the whole file has been read: only then is it known that
 * it did not change, and whether a checksum over many members has passed. A position counts bytes of the
 * ledger. */
#ifndef ASSAY_SCANNER_ENGINE_MEMBERS_HELD_RECORDS_H
#define ASSAY_SCANNER_ENGINE_MEMBERS_HELD_RECORDS_H

#include "io/read/holding.h"
#include "report/record/record.h"

struct ledger {
    struct holding entries;
    int error;            /* the errno value of the first failure, after which nothing is added */
    struct buffer doubts; /* ranges of positions, in order */
    struct buffer added;
    struct buffer loaded;
};

void ledger_init(struct ledger *ledger);
void ledger_clear(struct ledger *ledger);
void ledger_free(struct ledger *ledger);

static inline uint64_t ledger_end(const struct ledger *ledger)
{
    return ledger->entries.origin.size;
}

void ledger_add(struct ledger *ledger, const struct record *record);

/* The record that was added at that position, until the next call; or NULL, with `error` set. */
struct record *ledger_get(struct ledger *ledger, uint64_t position);

/* Marks all from that position on as covered by a checksum that has failed. */
void ledger_doubt(struct ledger *ledger, uint64_t position);

/* Returns 0 or an errno value. */
int ledger_replay(struct ledger *ledger, void (*visit)(void *self, const struct record *record), void *self);

#endif
