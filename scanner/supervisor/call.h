/* Work on one file that parses it, but makes no record, such as a look into a container. It runs once, in a
 * supervised child, and sends its results to the calling process, which must have a single thread. */
#ifndef ASSAY_SCANNER_SUPERVISOR_CALL_H
#define ASSAY_SCANNER_SUPERVISOR_CALL_H

#include "io/base/messages.h"
#include "scanner/engine/watch.h"

struct outbox;

struct supervised_call {
    void *self;
    /* In the child. It calls watch_step() as it gets on, and call_send() with its results. Returns false
     * after an error; what it adds to `messages` reaches them in the calling process. */
    bool (*work)(void *self, struct outbox *outbox, struct watch *watch);
    /* In the calling process, once for each call_send(), in order. The bytes are aligned for a uint64_t, and
     * die with the call. */
    void (*receive)(void *self, struct span bytes);
    struct messages *messages;
    int64_t timeout; /* seconds without a step; 0 for no limit */

    /* If the child crashed or stalled: the file's finding. What was sent before has been received. Else its
     * rule is NULL. */
    struct fatal_file fatal;
};

/* Returns false after an error. A crash or a stall is none, but a result. */
bool supervisor_call(struct supervised_call *call);

/* Sends `start` and then `rest` as one piece. Either may be empty. */
void call_send(struct outbox *outbox, struct span start, struct span rest);

#endif
