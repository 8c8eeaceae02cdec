/* Closes alarms on a person's word: all that the request chooses, or none. */
#ifndef ASSAY_SCANNER_JOBS_ACCEPT_ACCEPT_H
#define ASSAY_SCANNER_JOBS_ACCEPT_ACCEPT_H

#include "io/base/messages.h"
#include "report/store/filter.h"
#include "report/store/ledger/alarms.h"

/* A file must match each of the paths, folders, kinds and filter that are given, and one must be given. */
struct accept_request {
    struct database *database; /* open for writing, unless it is a dry run */
    int64_t collection;        /* 0 for any */
    struct string_list paths;  /* these two as they were typed; a folder stands for all that is in it */
    struct string_list folders;
    unsigned kinds;              /* a bit for each kind of alarm */
    const struct filter *filter; /* for a file's last read; or NULL */
    const char *who;
    const char *note;
    bool is_dry_run;
    uint64_t most_listed;
};

struct accept_result {
    struct alarm_counts files; /* here each file of an empty folder counts */
    struct string_list paths;  /* of the first of them */
    struct buffer kinds;       /* a byte for each of those */
};

/* Returns false, with an error in `messages` or in the database, if nothing was accepted. Free the result in
 * either case. */
bool accept_run(const struct accept_request *request, struct accept_result *result,
                struct messages *messages);
void accept_result_free(struct accept_result *result);

#endif
