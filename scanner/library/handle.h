/* What a struct assay holds, and how the library's functions run inside a host that they must not disturb. */
#ifndef ASSAY_SCANNER_LIBRARY_HANDLE_H
#define ASSAY_SCANNER_LIBRARY_HANDLE_H

#include "io/os/thread.h"
#include "scanner/engine/engine.h"
#include "scanner/library/assay.h"
#include "scanner/library/loader.h"

struct checker;

struct assay {
    atomic_bool cancelled;
    struct assay_rule *built_in_rules;
    size_t built_in_rule_count;

    struct lock lock; /* for all below */
    size_t users;     /* the checks and scans that are running; while there are any, options stay put */
    struct checker *idle_checkers;
    struct engine_options options;
    const char **schemas; /* ends in NULL, or is NULL */
    size_t schema_count;
    struct loaded_modules loaded;
};

/* Each check and scan lies between these two, where its thread cannot be cancelled. The first returns what
 * the second needs to allow that again. */
int handle_enter(struct assay *assay);
void handle_leave(struct assay *assay, int cancel_state);

/* Runs the work in the "C" locale and under a recovery point. Returns 0 or ENOMEM. */
int run_isolated(void (*work)(void *argument), void *argument);

/* Frees the set that it had. `set` may be NULL. */
void handle_take_signatures(struct assay *assay, struct pronom *set);

/* Frees the idle checkers, which were made for the options as they are. */
void checkers_free(struct assay *assay);

#endif
