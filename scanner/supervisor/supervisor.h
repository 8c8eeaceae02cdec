/* Runs an engine in a child process, so that no file can stop the run. If the child dies, or a worker makes
 * no progress, the files that were in flight are retried one by one, the file that does it again gets an
 * `error` record, and a new child goes on with the rest. Each path is delivered once. The calling process
 * must have a single thread. */
#ifndef ASSAY_SCANNER_SUPERVISOR_SUPERVISOR_H
#define ASSAY_SCANNER_SUPERVISOR_SUPERVISOR_H

#include "io/base/messages.h"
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
    /* In the child, perhaps several times over: adds the same targets each time. Returns false on a failure.
     * What it adds to the supervisor's `messages` reaches them in the calling process. */
    bool (*feed)(void *self, struct engine *engine);
    /* In the child's threads. May be NULL. */
    enum choice (*choose)(void *self, const struct directory *directory, const char *name, bool is_directory,
                          int64_t *note);

    /* The rest run in the calling process. The record may be changed, and dies with the call. */
    void (*deliver)(void *self, struct record *record, size_t target);
    void (*note)(void *self, int64_t note);
    /* A few times a second; returns false to stop. May be NULL. */
    bool (*tick)(void *self, uint64_t bytes_read);
    /* As in struct host, for a run of one file; may be NULL. They come ahead of the record, each once,
     * and up to the place where the file ends or stalls the child. */
    void (*outline)(void *self, uint64_t offset, uint64_t size, const char *name);
    void (*frame_decoded)(void *self, const struct decoded_frame *frame);
};

struct supervisor {
    struct engine_options options;
    struct supervised client;
    struct messages *messages;
    int64_t timeout;        /* seconds without progress; 0 for no limit */
    bool catches_signals;   /* SIGINT and SIGTERM end the run, and stay blocked afterwards */
    int private_descriptor; /* see process_start() */
    struct key_log done;    /* the caller may add the paths that an earlier run has done */
    const char *only_path;  /* or NULL; the one file to take, in place of feed() */

    int signal; /* that ended the run, or 0 */
};

/* Returns whether everything was delivered. If not, there is an error, unless a signal or tick() has stopped
 * the run. Frees `done`. */
bool supervisor_run(struct supervisor *supervisor);

#endif
