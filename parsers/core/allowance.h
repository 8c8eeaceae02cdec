/* How much one file may unpack to, with all that is nested in it. docs/containers.md gives the reasons. */
#ifndef ASSAY_PARSERS_CORE_ALLOWANCE_H
#define ASSAY_PARSERS_CORE_ALLOWANCE_H

#include "io/base/span.h"

#include <stdatomic.h>

#define NESTING_LIMIT 8

enum expense {
    EXPENSE_MEMBERS,
    EXPENSE_CONTENT, /* the members' bytes */
    EXPENSE_DECODED, /* all that compressed files decode to, which need not lie in members */
    EXPENSE_PATHS,   /* the paths of the members and of each folder above them, as a database holds those */
    EXPENSE_COUNT
};

struct allowance {
    uint64_t file_size;
    uint64_t spent[EXPENSE_COUNT];
    char refusal[160]; /* why nothing more is unpacked, or "" */

    const atomic_bool *cancelled; /* these two may be NULL */
    atomic_uint_fast64_t *steps;  /* raised by each expense */
};

/* Both return false, with `refusal` set, if that passes a limit, or if one has been passed before. */
bool allowance_admits(struct allowance *allowance, enum expense expense, uint64_t amount);
bool allowance_spend(struct allowance *allowance, enum expense expense, uint64_t amount);

#endif
