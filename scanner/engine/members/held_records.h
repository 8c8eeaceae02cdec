/* The records of a file's members, held back until the whole file has been read: only then is it known that
 * it did not change, and whether a checksum over many members has passed. A position counts bytes of the
 * held. */
#ifndef ASSAY_SCANNER_ENGINE_MEMBERS_HELD_RECORDS_H
#define ASSAY_SCANNER_ENGINE_MEMBERS_HELD_RECORDS_H

#include "io/read/holding.h"
#include "report/record/record.h"

struct held_records {
    struct holding entries;
    int error;            /* the errno value of the first failure, after which nothing is added */
    struct buffer doubts; /* ranges of positions, in order */
    struct buffer added;
    struct buffer loaded;
};

void held_records_init(struct held_records *held);
void held_records_clear(struct held_records *held);
void held_records_free(struct held_records *held);

static inline uint64_t held_records_end(const struct held_records *held)
{
    return held->entries.origin.size;
}

void held_records_add(struct held_records *held, const struct record *record);

/* The record that was added at that position, until the next call; or NULL, with `error` set. */
struct record *held_records_get(struct held_records *held, uint64_t position);

/* Marks all from that position on as covered by a checksum that has failed. */
void held_records_doubt(struct held_records *held, uint64_t position);

/* Returns 0 or an errno value. */
int held_records_replay(struct held_records *held, void (*visit)(void *self, const struct record *record),
                        void *self);

#endif
