/* For `assay scan`: finds all that the command names, and settles which scan of the database it adds to. */
#ifndef ASSAY_SCANNER_CLI_SCAN_SETUP_H
#define ASSAY_SCANNER_CLI_SCAN_SETUP_H

#include "scanner/cli/sources.h"
#include "scanner/engine/scope.h"

struct scan_setup {
    struct sources sources;
    struct scope scope;
    struct engine_options engine;
    struct policy_set policies;
    int list; /* that of the sources */
};

/* Writes nothing. Returns false after a complaint. Free the setup in either case. */
bool scan_setup_init(struct scan_setup *setup, const struct options *options);
void scan_setup_free(struct scan_setup *setup);

/* The id of a new scan, or with --resume that of the unfinished one, if it was begun in the same way. */
int64_t scan_setup_begin(const struct scan_setup *setup, const struct options *options,
                         const struct engine_options *engine, struct database *database);

#endif
