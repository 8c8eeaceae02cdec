/* Runs another program, with no shell and under a timeout, from any thread. */
#ifndef ASSAY_SCANNER_TOOLS_SUBPROCESS_H
#define ASSAY_SCANNER_TOOLS_SUBPROCESS_H

#include "io/os/process.h"

#include <stdatomic.h>

struct subprocess {
    const char *program;
    const char *const *arguments;                       /* from its name on, ending in NULL */
    int64_t timeout;                                    /* in seconds; 0 for none */
    atomic_uint_fast64_t *steps;                        /* raised a few times a second */
    void (*take_output)(void *self, struct span piece); /* of standard output and standard error */
    void *self;

    bool has_timed_out;
    struct process_ending ending;
};

/* Returns once the program has ended, and all that it started in its process group is killed. Returns 0, or
 * an errno value if it could not be started. */
int subprocess_run(struct subprocess *subprocess);

#endif
