/* The frames of film scans as series of numbered files. */
#ifndef ASSAY_REPORT_COMPARE_SEQUENCE_FILM_H
#define ASSAY_REPORT_COMPARE_SEQUENCE_FILM_H

#include "report/compare/sequence/numbering.h"
#include "report/store/filter.h"

/* Whether a name or path ends in .dpx. A frame that could not be read has nothing else to show what it is. */
bool film_has_frame_name(struct span name);

/* Returns false, and adds nothing, for a record that is no frame. */
bool film_add_record(struct numbering *sequences, const struct record *record);

/* Adds a stored scan's frames; those that the filter chooses are the wanted ones. Adds none and returns false
 * if the scan has frames but may lack others for a reason of its own: it is unfinished, or a shard, or read a
 * list. */
bool film_add_scan(struct numbering *sequences, struct database *database, int64_t scan,
                   const struct filter *filter);

#endif
