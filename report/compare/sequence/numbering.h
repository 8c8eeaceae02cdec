/* Finds the gaps in series of numbered files, and the files that differ from the rest of their series. A
 * series is the files of one folder whose names differ only in their last number. Files may be added in any
 * order, and memory grows with the gaps and differences, not with the files. */
#ifndef ASSAY_REPORT_COMPARE_SEQUENCE_NUMBERING_H
#define ASSAY_REPORT_COMPARE_SEQUENCE_NUMBERING_H

#include "io/base/buffer.h"
#include "io/base/map.h"

/* A zeroed one is empty. */
struct numbering {
    struct map series;
    struct map traits;
    struct buffer key;
    uint64_t faulty; /* the series that have a gap or a file that differs; set by numbering_finish() */
    struct buffer rows;
};

enum sequence_row_kind {
    SEQUENCE_WHOLE, /* a series from its first number to its last, before the rows of its faults */
    SEQUENCE_GAP,
    SEQUENCE_DIFFERENT
};

struct sequence_row {
    enum sequence_row_kind kind;
    struct span pattern; /* the files' path, with a # for each digit of the shortest number */
    uint64_t first;
    uint64_t last;
    uint64_t files;     /* that are there; for a gap, that are not */
    struct span traits; /* for a whole series, those of most of its files */
    bool is_faulty;     /* whether its series is */
};

/* `traits` says in words what the files of a series should share; empty if that is not known of this file. A
 * series is reported if it has two files or more, of which one `is_wanted`. A name with no number is ignored.
 */
void numbering_add(struct numbering *sequences, struct span directory, struct span name, struct span traits,
                   bool is_wanted);

/* Call it once. The series come in the order of their paths, and the rows last until numbering_free(). */
const struct sequence_row *numbering_finish(struct numbering *sequences, size_t *count);

void numbering_free(struct numbering *sequences);

/* "sequence", "missing" or "different". */
const char *sequence_row_name(enum sequence_row_kind kind);

#endif
