/* The tables of `assay report`, as text or as CSV. A view that fails leaves the reason in the database. */
#ifndef ASSAY_REPORT_VIEWS_VIEWS_H
#define ASSAY_REPORT_VIEWS_VIEWS_H

#include "report/store/filter.h"
#include "report/store/scans.h"
#include "report/write/table.h"

#include <stdio.h>

#define VIEW_ROWS 200
#define NO_LIMIT INT64_MAX

struct view_request {
    struct database *database;
    int64_t scan;
    const struct filter *filter; /* NULL for all files */
    FILE *stream;
    bool is_csv;
    int64_t limit;    /* of rows; 0 for the view's own, and in CSV for none */
    int64_t depth;    /* of directories */
    const char *path; /* of the file whose history is wanted */
};

/* The word after a view's name. */
enum view_argument {
    VIEW_TAKES_NOTHING,
    VIEW_TAKES_RULE, /* which becomes part of the filter */
    VIEW_NEEDS_PATH,
};

struct view {
    const char *name;
    void (*print)(const struct view_request *request);
    enum view_argument argument;
    bool spans_scans; /* its rows are scans, so no filter applies */
};

/* NULL if there is none of that name. */
const struct view *view_find(const char *name);

void view_summary(const struct view_request *request);
void view_directories(const struct view_request *request);
void view_problems(const struct view_request *request);
void view_policy(const struct view_request *request);
void view_mismatches(const struct view_request *request);
void view_duplicates(const struct view_request *request);
void view_images(const struct view_request *request);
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

/* Its number and when it started. */
void view_add_scan_cells(struct table *table, const struct scan_facts *scan);

/* These three write nothing in CSV. */

/* Says which scan is shown, whether it is whole, and which of its files count. */
void view_print_heading(const struct view_request *request);

/* Silent too once the database has failed, as the sentence may then be untrue. */
void view_say(const struct view_request *request, const char *sentence);

/* Ends a list of `total` things, if the limit has cut it short. */
void view_print_rest(const struct view_request *request, uint64_t total, const char *things);

#endif
