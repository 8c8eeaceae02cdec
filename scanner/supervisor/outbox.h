/* How a child sends messages to its supervisor. If the supervisor is gone, sending ends the process. */
#ifndef ASSAY_SCANNER_SUPERVISOR_OUTBOX_H
#define ASSAY_SCANNER_SUPERVISOR_OUTBOX_H

#include "io/base/messages.h"
#include "scanner/supervisor/message.h"

enum outbox_mode {
    /* A thread writes from a queue of fixed size, so that a pause on the other side does not stop the
     * workers. */
    OUTBOX_QUEUED,
    OUTBOX_BUFFERED, /* the sender writes, once enough has gathered */
    OUTBOX_AT_ONCE,  /* the sender writes each message, so a crash loses none */
};

struct outbox;

/* NULL if there is no thread to be had. */
struct outbox *outbox_start(int pipe, enum outbox_mode mode);

/* From any thread; they wait while the queue is full. `record` is NULL for a note. The body of another kind
 * of message is `start`, and then `rest`. */
void outbox_send_result(struct outbox *outbox, struct path_key key, int64_t number,
                        const struct record *record);
void outbox_send(struct outbox *outbox, enum message_kind kind, struct span start, struct span rest);

/* Empties the child's copy of `messages`. What is then added to them is sent, the errors at the finish. */
void outbox_forward(struct outbox *outbox, struct messages *messages);

/* Writes what is left, and frees the outbox. */
void outbox_finish(struct outbox *outbox);

#endif
