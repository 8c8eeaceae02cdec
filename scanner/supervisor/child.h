/* One child process, as its supervisor sees it: started, listened to, and watched until it ends or stalls. */
#ifndef ASSAY_SCANNER_SUPERVISOR_CHILD_H
#define ASSAY_SCANNER_SUPERVISOR_CHILD_H

#include "scanner/engine/watch.h"
#include "scanner/supervisor/outbox.h"

/* The child's exit status on a failure for which no file is to blame. */
#define EXIT_CHILD_GAVE_UP 3

enum child_ending {
    CHILD_RUNNING,
    CHILD_FINISHED,
    CHILD_CRASHED,
    CHILD_STALLED,
    CHILD_STOPPED /* by a signal, by tick(), or with an error */
};

struct supervised_child {
    /* Set these, and zero the rest. */
    void *self;
    int (*work)(void *self, struct outbox *outbox); /* in the child; returns its exit status */
    /* Takes all but warnings and errors. Returns false for a message that makes no sense. */
    bool (*receive)(void *self, struct message *message);
    bool (*tick)(void *self); /* a few times a second; returns false to stop. May be NULL */
    struct messages *messages;
    enum outbox_mode mode;
    struct watch *watches; /* in shared memory */
    unsigned watch_count;
    int64_t timeout;        /* seconds in which a busy watch shows no progress; 0 for no limit */
    int signals;            /* from signals_catch_stop(), or -1 */
    int private_descriptor; /* see process_start() */

    int signal;             /* that stopped the run, or 0 */
    unsigned stalled_watch; /* which one, if it stalled */
    char cause[64];         /* of a crash: "signal SIGSEGV" */
};

/* The child is gone when this returns. */
enum child_ending child_run(struct supervised_child *child);

/* Whether the worker has a file in this phase, or in a later one. */
bool child_is_in_phase(const struct watch *watch, enum watch_phase least);

/* The finding for a file on which the child has crashed or stalled, in this phase. */
struct fatal_file child_finding(const struct supervised_child *child, enum child_ending ending,
                                enum watch_phase phase);

#endif
