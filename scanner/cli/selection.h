/* The part of a stored scan that --db, --scan and the filters choose. */
#ifndef ASSAY_SCANNER_CLI_SELECTION_H
#define ASSAY_SCANNER_CLI_SELECTION_H

#include "report/store/filter.h"
#include "scanner/cli/options.h"

struct selection {
    struct database database;
    int64_t scan;
    struct filter filter;
};

/* The name of a filter that was given, without its dashes; or NULL. */
const char *selection_filter_given(const struct options *options);

/* Returns false after a complaint, or with the reason in the database. Close it in either case. */
bool selection_open(struct selection *selection, const struct options *options);

/* As --rule. Returns false as selection_open() does. */
bool selection_add_rule(struct selection *selection, const char *name);

/* NULL where all files are chosen. */
const struct filter *selection_filter(const struct selection *selection);

/* For output that has no room to say so itself. */
void selection_warn_if_unfinished(struct selection *selection);

/* As finish_with_database(). */
int selection_close(struct selection *selection, int result);

#endif
