/* The files of a scan that may be the frames of a sequence. */
#ifndef ASSAY_REPORT_STORE_FRAMES_H
#define ASSAY_REPORT_STORE_FRAMES_H

#include "report/store/filter.h"

struct stored_frame {
    struct span directory;
    struct span name;
    struct span properties;
    bool is_chosen; /* by the filter, and judged by the module */
};

/* Whether the module has judged any file in the database. The answer comes at once, whatever its size. */
bool frames_exist(struct database *database, const char *module);

/* The files that the module judged, and those whose names are LIKE `names`; in no order. */
struct query frames_of_scan(struct database *database, int64_t scan, const struct filter *filter,
                            const char *module, const char *names);
bool frames_next(struct query *query, struct stored_frame *frame);

#endif
