/* How the scanning process sends its results to its supervisor: workers add messages to a queue of fixed
 * size, and a thread writes them to a pipe, so that a pause on the other side does not stop the workers. */
#ifndef ASSAY_SCANNER_SUPERVISOR_OUTBOX_H
#define ASSAY_SCANNER_SUPERVISOR_OUTBOX_H

#include "report/record/path_key.h"
#include "report/record/record.h"

/* Both ends are the same program at the same addresses, so rules can be sent as pointers. */
struct message {
    size_t size; /* with the record, if one follows */
    struct path_key key;
    int64_t number;    /* the record's target, or a note's value */
    uintptr_t address; /* where the record's copy was made; 0 for a note */
};

struct outbox;

/* NULL if there is no thread to be had. */
struct outbox *outbox_start(int descriptor);

/* From any thread; waits while the queue is full. `record` is NULL for a note. */
void outbox_send(struct outbox *outbox, struct path_key key, int64_t number, const struct record *record);

/* Writes what is left, and frees the outbox. */
void outbox_finish(struct outbox *outbox);

/* The message's record, made usable where it now lies; or NULL for a note. Call it once. */
struct record *message_record(struct message *message);

#endif
