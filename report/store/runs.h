/* A scan is a list of runs of states' ids. They are the rows of the table `member`. */
#ifndef ASSAY_REPORT_STORE_RUNS_H
#define ASSAY_REPORT_STORE_RUNS_H

#include "report/store/database.h"

struct run {
    int64_t first;
    int64_t last;
};

/* In rising order, and apart. A zeroed struct is empty. */
struct runs {
    struct run *items;
    size_t count;
    size_t capacity;
};

/* The states must come after those that it has. Does nothing if `last` is below `first`. */
void runs_add(struct runs *runs, int64_t first, int64_t last);
void runs_subtract(struct runs *runs, const struct runs *taken);
uint64_t runs_size(const struct runs *runs);
void runs_free(struct runs *runs);

struct runs runs_of_scan(struct database *database, int64_t scan);

/* The scan's states that tell of a failure to read, and so have no content. */
struct runs runs_of_unread(struct database *database, int64_t scan);

/* A count that may size a table in memory: whatever was edited by hand, it is no more than the database's
 * file has room for. */
uint64_t runs_count_files(struct database *database, int64_t scan);
uint64_t runs_count_carried(struct database *database, int64_t scan);

/* Whether the scan holds the state, and did not carry it over. */
bool runs_have_read(struct database *database, int64_t scan, int64_t state);

#endif
