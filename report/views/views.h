/* The tables of `assay report`, as text or as CSV. A view that fails leaves the reason in the database. */
#ifndef ASSAY_REPORT_VIEWS_VIEWS_H
#define ASSAY_REPORT_VIEWS_VIEWS_H

#include "report/store/filter.h"
#include "report/store/scans.h"
#include "report/write/table.h"

#include <stdio.h>

#define VIEW_ROWS 200
#define NO_LIMIT INT64_MAX

struct ratings;

struct view_request {
    struct database *database;
    int64_t scan;                /* for a view of one scan */
    int64_t collection;          /* for the others; 0 for all */
    const struct filter *filter; /* NULL for all files */
    FILE *stream;
    bool is_csv;
    int64_t limit;                 /* of rows; 0 for the view's own, and in CSV for none */
    int64_t depth;                 /* of directories */
    const char *argument;          /* the word after the view's name; or NULL */
    const struct ratings *ratings; /* counted already; or NULL */
};

/* The word after a view's name. */
enum view_argument {
    VIEW_TAKES_NOTHING,
    VIEW_TAKES_RULE,    /* which becomes part of the filter */
    VIEW_TAKES_SUMMARY, /* that very word */
    VIEW_NEEDS_PATH,
};

/* The filters apply to the first alone. */
enum view_subject {
    VIEW_OF_ONE_SCAN,
    VIEW_OF_ALL_SCANS,
    VIEW_OF_LEDGER,
};

struct view {
    const char *name;
    void (*print)(const struct view_request *request);
    enum view_argument argument;
    enum view_subject subject;
    bool takes_ratings;
};

/* NULL if there is none of that name. */
const struct view *view_find(const char *name);

void view_summary(const struct view_request *request);
void view_directories(const struct view_request *request);
void view_problems(const struct view_request *request);
void view_formats(const struct view_request *request);
void view_risks(const struct view_request *request);
void view_policy(const struct view_request *request);
void view_mismatches(const struct view_request *request);
void view_duplicates(const struct view_request *request);
void view_images(const struct view_request *request);
void view_alarms(const struct view_request *request);
void view_fixity(const struct view_request *request);
void view_history(const struct view_request *request);
void view_scans(const struct view_request *request);

static inline int64_t view_limit(const struct view_request *request)
{
    if (request->limit) {
        return request->limit;
    }
    return request->is_csv ? NO_LIMIT : VIEW_ROWS;
}

/* With the `headings` of table_begin(), or the `names` of table_begin_csv(). */
void view_begin_table(const struct view_request *request, struct table *table, const char *headings,
                      const char *names);

/* Its number, which is 0 for what was no scan, and when it started, in seconds since 1970. */
void view_add_scan_cells(struct table *table, int64_t scan, int64_t started);

/* The rest write nothing in CSV. */

/* Says which scan is shown, whether it is whole, which of its files count, and whether alarms are open. */
void view_print_heading(const struct view_request *request);

/* Silent too once the database has failed, as the sentence may then be untrue. */
void view_say(const struct view_request *request, const char *sentence);

/* As view_say(), with a name in the middle. */
void view_say_of(const struct view_request *request, const char *before, struct span name, const char *after);

/* Says that no problems were found, unless any collection has an open alarm. */
void view_say_all_is_well(const struct view_request *request);

/* Says how many files have lost content, may have, or only fail to conform. Returns whether any has an error.
 */
bool view_print_losses(const struct view_request *request);

/* Says how to get PRONOM's signatures, if the scan had none. */
void view_say_if_without_signatures(const struct view_request *request);

/* Ends the summary with what the scan wrote into the ledger, and the first of the open alarms. */
void view_print_news(const struct view_request *request);

/* Ends a list of `total` things, if the limit has cut it short. */
void view_print_rest(const struct view_request *request, uint64_t total, const char *things);

#endif
