/* The values that a rule's field has in a record: by our own names, or by MediaInfo's. */
#ifndef ASSAY_REPORT_COMPARE_POLICY_FIELDS_H
#define ASSAY_REPORT_COMPARE_POLICY_FIELDS_H

#include "io/base/string_list.h"
#include "report/compare/policy/node.h"
#include "report/record/record.h"

/* Why a rule with this selector can never be judged; or NULL. */
const char *field_obstacle(const struct selector *selector);

/* Whether the field is one of MediaInfo's, and so is judged just as MediaConch judges it. */
bool field_is_mediainfo(const struct selector *selector);

bool field_is_numeric(const struct selector *selector);

/* A zeroed struct is empty. */
struct field_reading {
    struct string_list
        values;           /* one for each selected track that has one, or each item of a list; composed */
    struct buffer places; /* a uint64_t for each value, which tells its track and item from all others */
    size_t lacking;       /* the tracks that have none */
};

/* Returns why the values cannot be known, or NULL. */
const char *field_read(const struct selector *selector, const struct record *record,
                       struct field_reading *reading);
void field_reading_free(struct field_reading *reading);

/* Whether two selectors name one field of one type of track. */
bool fields_are_same(const struct selector *left, const struct selector *right);

#endif
