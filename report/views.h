/* The tables of `assay report`. A view that fails leaves the reason in the database. */
#ifndef ASSAY_REPORT_VIEWS_H
#define ASSAY_REPORT_VIEWS_H

#include "report/database.h"

#include <stdio.h>

#define VIEW_ROWS 200
#define NO_LIMIT INT64_MAX

struct view_request {
    struct database *database;
    int64_t scan;
    FILE *stream;
    int64_t limit;        /* of rows; 0 for the view's own */
    int64_t depth;        /* of directories */
    const char *argument; /* the word after the view's name, or NULL */
};

struct view {
    const char *name;
    size_t least_arguments; /* after the name */
    size_t most_arguments;
    void (*print)(const struct view_request *request);
};

/* NULL if there is none of that name. */
const struct view *view_find(const char *name);

/* Says which scan is shown, and whether it is whole. */
void view_print_heading(const struct view_request *request);

void view_summary(const struct view_request *request);
void view_directories(const struct view_request *request);
void view_problems(const struct view_request *request);
void view_policy(const struct view_request *request);
void view_mismatches(const struct view_request *request);
void view_duplicates(const struct view_request *request);
void view_history(const struct view_request *request);
void view_scans(const struct view_request *request);

static inline int64_t view_limit(const struct view_request *request)
{
    return request->limit ? request->limit : VIEW_ROWS;
}

/* Ends a list of `total` things, if the limit has cut it short. */
void view_print_rest(const struct view_request *request, uint64_t total, const char *things);

#endif
