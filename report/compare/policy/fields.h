/* The values that a rule's field has in a record: by our own names, or by MediaInfo's. */
#ifndef ASSAY_REPORT_COMPARE_POLICY_FIELDS_H
#define ASSAY_REPORT_COMPARE_POLICY_FIELDS_H

#include "io/base/string_list.h"
#include "report/compare/policy/node.h"
#include "report/record/record.h"

/* Why a rule with this selector can never be judged; or NULL. */
const char *field_obstacle(const struct selector *selector);

/* Adds a value for each selected track that has one, or each item of a list; `*lacking` counts the tracks
 * that have none. Returns why the values cannot be known, or NULL. */
const char *field_values(const struct selector *selector, const struct record *record,
                         struct string_list *values, size_t *lacking);

#endif
