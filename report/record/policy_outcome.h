/* How a file fared under its policies, read back from its record: a tree of outcomes, which borrow from it.
 */
#ifndef ASSAY_REPORT_RECORD_POLICY_OUTCOME_H
#define ASSAY_REPORT_RECORD_POLICY_OUTCOME_H

#include "report/record/stored_value.h"

/* From best to worst. */
enum outcome {
    OUTCOME_PASS,
    OUTCOME_INFO,
    OUTCOME_WARN,
    OUTCOME_FAIL,
    OUTCOME_COUNT
};

/* Of a policy, a group of rules, or a rule. */
struct policy_outcome {
    enum outcome outcome;
    struct stored_value name;
    struct stored_value rules; /* a list, for policy_outcome_next(); absent for a single rule */
    struct stored_value type;  /* "or" where those are alternatives, of which none has passed */

    /* Texts that say why a rule is not met. Any may be absent. */
    struct stored_value field;
    struct stored_value track_type;
    struct stored_value comparison;
    struct stored_value expected;
    struct stored_value actual;
    struct stored_value reason;
};

const char *outcome_name(enum outcome outcome);

/* A cursor for a record's `policies`. One for an outcome's rules is value_items(outcome.rules). Stored
 * outcomes may have been edited by hand, so whoever descends must bound the depth. */
struct value_cursor policy_outcomes(struct span policies);
bool policy_outcome_next(struct value_cursor *cursor, struct policy_outcome *outcome);

#endif
