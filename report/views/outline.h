/* The structure of one file, as `assay dump` shows it. Parts are kept in a holding, as a video has
 * millions. */
#ifndef ASSAY_REPORT_VIEWS_OUTLINE_H
#define ASSAY_REPORT_VIEWS_OUTLINE_H

#include "io/read/holding.h"
#include "report/record/record.h"

#include <stdio.h>

struct outline_view {
    FILE *stream;
    bool as_json;
    uint64_t depth; /* levels to show */
    const char
        *name; /* a pattern; only the parts that match are shown, with what holds them and what they hold */
};

/* Appends a part to `parts`, unless its temporary file has failed. A part lies in the latest earlier one
 * whose range holds it. */
void outline_write(struct holding *parts, uint64_t offset, uint64_t size, const char *name);

/* Each finding is shown at the smallest part in view that holds its offset. Returns 0, or the errno value
 * with which the parts could not be read back. */
int outline_print(struct holding *parts, const struct record *record, const struct outline_view *view);

#endif
