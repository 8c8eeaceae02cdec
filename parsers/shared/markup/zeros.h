/* Finds a lost disk block in text that its parser reads for other reasons. */
#ifndef ASSAY_PARSERS_SHARED_MARKUP_ZEROS_H
#define ASSAY_PARSERS_SHARED_MARKUP_ZEROS_H

#include "parsers/shared/markup/prolog.h"

struct zero_runs {
    uint64_t count; /* of the runs that are as long as a sector */
    uint64_t first; /* its offset */
    uint64_t start; /* of the latest run, of any length */
    uint64_t end;
};

/* Takes the next bytes, which lie at `offset`. */
void zero_runs_add(struct zero_runs *runs, struct span bytes, uint64_t offset);

/* Makes a finding of them, if there are any. */
void zero_runs_report(const struct zero_runs *runs, struct context *context, const struct rule *rule);

#endif
