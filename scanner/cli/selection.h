/* The part of a stored scan that --db, --collection, --scan and the filters choose. */
#ifndef ASSAY_SCANNER_CLI_SELECTION_H
#define ASSAY_SCANNER_CLI_SELECTION_H

#include "report/compare/risk/ratings.h"
#include "scanner/cli/options.h"

struct selection {
    struct database database;
    int64_t scan;       /* or 0, after selection_open_ledger() */
    int64_t collection; /* the one that was named; or 0 */
    struct filter filter;
    struct ratings ratings;
};

/* The name of a filter that was given, without its dashes; or NULL. */
const char *selection_filter_given(const struct options *options);

/* Returns false after a complaint, or with the reason in the database. Close it in either case. */
bool selection_open(struct selection *selection, const struct options *options);

/* The same for a command that takes no one scan. --folder is left to the caller. */
bool selection_open_ledger(struct selection *selection, const struct options *options,
                           enum database_mode mode);

/* As collection_choose_scan(), with the warnings on standard error. */
int64_t selection_choose_scan(struct database *database, const char *collection, int64_t scan);

/* As --rule. Returns false as selection_open() does. */
bool selection_add_rule(struct selection *selection, const char *name);

/* Reads --ratings, if it was given, and counts the chosen files under them. Warns if they rate none. Returns
 * false as selection_open() does. */
bool selection_take_ratings(struct selection *selection, const struct options *options);

/* NULL where all files are chosen. */
const struct filter *selection_filter(const struct selection *selection);

/* For output that has no room to say so itself: that the scan is unfinished or a rolling audit, and that its
 * collection has open alarms. */
void selection_warn_if_partial(struct selection *selection);
void selection_warn_of_alarms(struct database *database, int64_t scan);

/* As finish_with_database(). */
int selection_close(struct selection *selection, int result);

#endif
