/* Holds records as they arrive, and hands them on in the order of their targets and paths. Once its room is
 * used up, it hands on what it has, so a long run comes in several sorted parts. */
#ifndef ASSAY_SCANNER_JOBS_CHECK_SORTER_H
#define ASSAY_SCANNER_JOBS_CHECK_SORTER_H

#include "report/record/record.h"

/* Set the first two, and zero the rest. */
struct record_sorter {
    void *self;
    void (*take)(void *self, const struct record *record); /* The record dies with the call. */

    struct buffer held;
    uint8_t *copies;
    size_t copies_size;
};

void record_sorter_add(struct record_sorter *sorter, const struct record *record, size_t target);

/* Hands on all that is held. */
void record_sorter_release(struct record_sorter *sorter);

void record_sorter_free(struct record_sorter *sorter);

#endif
