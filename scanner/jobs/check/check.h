/* The check job: reads files, trees, addresses or standard input under the supervisor, and hands over a
 * record of each file. It stores nothing. The calling process must have a single thread. */
#ifndef ASSAY_SCANNER_JOBS_CHECK_CHECK_H
#define ASSAY_SCANNER_JOBS_CHECK_CHECK_H

#include "report/record/tally.h"
#include "scanner/jobs/sources/sources.h"

struct check_request {
    struct sources_request sources; /* The operand "-" is standard input. The timeout holds for all files. */
    struct engine_options engine;
    const struct string_list *policies; /* their files */
    bool is_interactive;                /* records come every second, and are sorted only within it */
};

struct check_listener {
    void *self;
    /* Called once, when the request has proved sound. */
    void (*begin)(void *self, bool is_one_file);
    /* In the order of operands and paths, as far as memory allows. The record dies with the call. */
    void (*take)(void *self, const struct record *record);
    /* A few times a second; returns false to stop the job, which then has no error. */
    bool (*tick)(void *self);
};

struct check_result {
    struct tally tally; /* of files alone */
    uint64_t policy_failures;
};

/* Returns whether every file was checked. The result counts the records that were handed over. */
bool check_run(const struct check_request *request, struct check_listener listener,
               struct check_result *result, struct messages *messages);

#endif
