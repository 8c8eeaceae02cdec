/* Finds a lost disk block in text that its parser reads for other reasons. */
#ifndef ASSAY_PARSERS_SHARED_MARKUP_ZEROS_H
#define ASSAY_PARSERS_SHARED_MARKUP_ZEROS_H

#include "parsers/shared/markup/prolog.h"

struct zeroed_sectors {
    uint64_t count; /* of the runs that are as long as a sector */
    uint64_t first; /* its offset */
    uint64_t start; /* of the latest run, of any length */
    uint64_t end;
};

/* Takes the next bytes, which lie at `offset`. */
void zeroed_sectors_add(struct zeroed_sectors *runs, struct span bytes, uint64_t offset);

/* Makes a finding of them, if there are any. */
void zeroed_sectors_report(const struct zeroed_sectors *runs, struct context *context,
                           const struct rule *rule);

#endif
