/* The ways in which one name comes to be spelt differently in a manifest and on a disk. */
#ifndef ASSAY_REPORT_COMPARE_MANIFEST_LIKENESS_H
#define ASSAY_REPORT_COMPARE_MANIFEST_LIKENESS_H

#include "io/base/buffer.h"

/* Bits. The first are undone in this order. */
enum cause {
    CAUSE_PERCENT_ENCODING = 1 << 0,
    CAUSE_ENCODING = 1 << 1,
    CAUSE_BACKSLASHES = 1 << 2,
    CAUSE_SPACES = 1 << 3,
    CAUSE_NORMALISATION = 1 << 4,
    CAUSE_LETTER_CASE = 1 << 5,
    CAUSE_TRUNCATED = 1 << 6,
    CAUSE_RENAMED = 1 << 7,
};

#define CAUSES_OF_SPELLING (CAUSE_TRUNCATED - 1)

/* Working memory. A zeroed struct is ready for use. */
struct likeness {
    struct buffer stages[2];
    struct buffer kept;
};

/* The same for paths that differ only by these causes of spelling. */
uint64_t likeness_hash(struct likeness *likeness, struct span path, unsigned causes);

/* Why two paths that are taken for one file differ. */
unsigned likeness_causes(struct likeness *likeness, struct span listed, struct span found);

void likeness_free(struct likeness *likeness);

/* Appends their names, separated by spaces, and a sentence on them. */
void causes_describe(unsigned causes, struct buffer *names, struct buffer *sentence);

#endif
