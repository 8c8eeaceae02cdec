/* Sequences of frames, with their gaps and the frames that differ. */
#ifndef ASSAY_REPORT_VIEWS_SEQUENCES_H
#define ASSAY_REPORT_VIEWS_SEQUENCES_H

#include "report/compare/sequence/numbering.h"
#include "report/views/views.h"

void view_sequences(const struct view_request *request);

/* For a summary: finishes the sequences, and prints those that have faults, in at most `limit` rows. Returns
 * whether there are any. */
bool sequences_print_faults(struct numbering *sequences, FILE *stream, uint64_t limit);

/* The same for the scan of a request. */
bool view_sequence_faults(const struct view_request *request);

#endif
