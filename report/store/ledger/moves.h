/* Finds the files that are missing from their paths under new ones. Private to this folder. */
#ifndef ASSAY_REPORT_STORE_LEDGER_MOVES_H
#define ASSAY_REPORT_STORE_LEDGER_MOVES_H

#include "report/store/ledger/occasion.h"

/* Pairs the files in `missing`, a list of struct state_range, and those that were removed on earlier nights,
 * with files of the same content that were added since they were last seen. The entry of each moves to its
 * new state. */
void moves_follow(struct occasion *occasion, const struct buffer *missing);

#endif
