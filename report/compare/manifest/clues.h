/* Entries sorted by a hash, to find those that are alike. A zeroed struct is empty. */
#ifndef ASSAY_REPORT_COMPARE_MANIFEST_CLUES_H
#define ASSAY_REPORT_COMPARE_MANIFEST_CLUES_H

#include "io/base/span.h"

struct clue {
    uint64_t hash;
    uint32_t entry;
    uint32_t taken; /* in the first clue of a hash: how many of them have been taken */
};

struct clues {
    struct clue *items;
    size_t count;
    size_t capacity;
};

void clues_add(struct clues *clues, uint64_t hash, uint32_t entry);

/* By hash, then by entry. */
void clues_sort(struct clues *clues);

/* Gives each entry with that hash once, in order; returns false when there is no more. They must be sorted.
 */
bool clues_take(struct clues *clues, uint64_t hash, uint32_t *entry);

void clues_free(struct clues *clues);

#endif
