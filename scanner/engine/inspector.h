/* Takes one origin at a time through the digests and the parsers, in the calling thread. */
#ifndef ASSAY_SCANNER_ENGINE_INSPECTOR_H
#define ASSAY_SCANNER_ENGINE_INSPECTOR_H

#include "io/read/origin.h"
#include "io/read/throttle.h"
#include "scanner/engine/engine.h"

struct unpacker;

/* What it points to outlives the inspector. All but `options` may be NULL or zero. */
struct inspector_setup {
    const struct engine_options *options;
    struct host host;
    struct throttle *throttle;
    const atomic_bool *cancelled;
    struct watch *watch; /* told of progress, and of the phase in `slot` */
    size_t slot;
    struct unpacker *unpacker; /* whose members it is to take */
};

struct inspector;

struct inspector *inspector_create(struct inspector_setup setup);
void inspector_destroy(struct inspector *inspector);

/* The record comes with its path and times. These set the rest, which lasts until the inspector's next use.
 * If a read fails, the record says so, and its errno value is returned; else 0. */
int inspector_take(struct inspector *inspector, struct origin *origin, struct record *record);
void inspector_fail(struct inspector *inspector, struct record *record, const struct rule *rule,
                    const char *message);
void inspector_describe(struct inspector *inspector, struct record *record, enum file_type type,
                        struct span target);

/* Under `unpack`, once the file that was last taken is known not to have changed: hands over its members'
 * records. If that fails, so does the file's own. inspector_fail() drops them. */
void inspector_deliver_members(struct inspector *inspector, struct record *record,
                               void (*visit)(void *self, const struct record *member), void *self);

#endif
