/* Finds all that a scan's request names, and gives it to the engine. */
#ifndef ASSAY_SCANNER_JOBS_SCAN_SETUP_H
#define ASSAY_SCANNER_JOBS_SCAN_SETUP_H

#include "report/compare/policy/policy.h"
#include "scanner/engine/scope.h"
#include "scanner/jobs/scan/scan.h"
#include "scanner/jobs/sources/sources.h"

struct scan_setup {
    const struct scan_request *request;
    struct sources sources;
    struct scope scope;
    struct engine_options engine; /* the request's, fitted to the sources */
    struct policy_set policies;
};

/* Writes nothing, and borrows the request. Free the setup even after a failure. */
bool scan_setup_init(struct scan_setup *setup, const struct scan_request *request, struct messages *messages);
void scan_setup_free(struct scan_setup *setup);

/* As a scan and a collection store it: with no final slash, unless that is all there is. */
struct span scan_setup_root(const struct scan_setup *setup);

/* In the supervisor's child: adds the files of `list`, or if that is NULL every target. */
bool scan_setup_feed(struct scan_setup *setup, struct holding *list, struct engine *engine,
                     struct messages *messages);

#endif
