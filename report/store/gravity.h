/* Sorts and counts stored findings by what they mean for the content. The database does not hold that: it
 * comes from today's rule tables, by the rules' ids. */
#ifndef ASSAY_REPORT_STORE_GRAVITY_H
#define ASSAY_REPORT_STORE_GRAVITY_H

#include "parsers/identify/loss.h"
#include "report/store/filter.h"

/* An SQL expression: the `enum gravity` of the rule `r`. */
#define SQL_GRAVITY                                                \
    "CASE WHEN r.id IN (SELECT value FROM json_each(?20)) THEN 0 " \
    "WHEN r.id IN (SELECT value FROM json_each(?21)) THEN 1 "      \
    "WHEN r.id IN (SELECT value FROM json_each(?22)) THEN 2 "      \
    "WHEN r.level = 'error' THEN 3 WHEN r.level = 'warning' THEN 4 ELSE 5 END"

/* As filter_query(), for SQL that holds SQL_GRAVITY. */
struct query gravity_query(const struct filter *filter, struct database *database, const char *sql,
                           int64_t scan, int64_t limit);

/* The files that have an error, each counted once, by its gravest. */
struct gravity_totals {
    uint64_t files[GRAVITY_WARNING];
};
struct gravity_totals gravity_count(struct database *database, int64_t scan, const struct filter *filter);

/* That of its gravest finding. */
enum gravity record_gravity(const struct record *record);

#endif
