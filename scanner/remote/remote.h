/* Turns addresses into origin tasks. It is set up before the supervisor forks, and used in the child. */
#ifndef ASSAY_SCANNER_REMOTE_REMOTE_H
#define ASSAY_SCANNER_REMOTE_REMOTE_H

#include "scanner/engine/engine.h"
#include "scanner/remote/fault.h"
#include "scanner/remote/labels.h"
#include "scanner/remote/network.h"

struct remote {
    struct network network;
    struct labels labels;
    struct span root;                     /* is left off the paths that start with it; borrowed */
    const struct string_list *exclusions; /* borrowed */
    bool stops_at_outage; /* A fault that is no one file's fails the engine, and gives no record. */
};

/* Adds a file, or all under a prefix, as one target. Returns false, with a fault, if a listing fails. */
bool remote_add(struct remote *remote, struct engine *engine, const struct address *address,
                struct fault *fault);

#endif
