/* An embedded ICC colour profile (ICC.1, versions 2 and 4; ICC.2): its header, tag table and name. */
#ifndef ASSAY_PARSERS_SHARED_ICC_ICC_H
#define ASSAY_PARSERS_SHARED_ICC_ICC_H

#include "parsers/core/module.h"

/* Sets the `icc.` properties, and reports faults as warnings. `profile` covers the profile alone, in any byte
 * order. Returns the number of channels of its colour space, or 0 if that is unknown. */
unsigned icc_check(struct context *context, struct reader profile);

/* The same for a profile that has been joined or inflated in memory. Its findings point at `offset`. */
unsigned icc_check_copy(struct context *context, struct span profile, uint64_t offset);

#endif
