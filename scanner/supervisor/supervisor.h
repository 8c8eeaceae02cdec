/* Runs an engine in a child process, so that no file can stop the run. If the child dies, or a worker makes
 * no progress, the files that were in flight are retried one by one, the culprit gets an `error` record, and
 * a new child goes on with the rest. Each path is delivered once. The calling process must have a single
 * thread. */
#ifndef ASSAY_SCANNER_SUPERVISOR_SUPERVISOR_H
#define ASSAY_SCANNER_SUPERVISOR_SUPERVISOR_H

#include "scanner/engine/engine.h"
#include "scanner/supervisor/key_log.h"

#define DEFAULT_TIMEOUT_SECONDS 900

enum choice {
    CHOICE_LEAVE,
    CHOICE_TAKE,
    CHOICE_NOTE /* do not read it, but send `*note` to note() in its place */
};

struct supervised {
    void *self;
    /* In the child, perhaps several times over: adds the same targets each time. Returns false on a failure
     * that it has complained of. */
    bool (*feed)(void *self, struct engine *engine);
    /* In the child's threads. May be NULL. */
    enum choice (*choose)(void *self, const struct directory *directory, const char *name, bool is_directory,
                          int64_t *note);

    /* These run in the calling process. The record may be changed, and dies with the call. */
    void (*deliver)(void *self, struct record *record, size_t target);
    void (*note)(void *self, int64_t note);
    /* A few times a second; returns false to stop. */
    bool (*tick)(void *self, uint64_t bytes_read);
};

struct supervisor {
    struct engine_options options;
    struct supervised client;
    int64_t timeout;        /* seconds without progress; 0 for no limit */
    bool catches_signals;   /* SIGINT and SIGTERM end the run, and stay blocked afterwards */
    int private_descriptor; /* see process_fork() */
    struct key_log done;    /* the caller may add the paths that an earlier run has done */

    int signal;        /* that ended the run, or 0 */
    char failure[320]; /* why the run could not go on, or "" */
};

/* Returns whether everything was delivered. Frees `done`. */
bool supervisor_run(struct supervisor *supervisor);

#endif
