/* Which paths under its root a scan was meant to hold. */
#ifndef ASSAY_REPORT_STORE_COVERAGE_H
#define ASSAY_REPORT_STORE_COVERAGE_H

#include "io/base/string_list.h"
#include "report/store/database.h"

struct shard {
    uint64_t index;
    uint64_t count; /* 1 for a whole scan */
};

struct coverage {
    struct string_list paths; /* in byte order; a directory's ends in a slash, and "" is the root */
    struct string_list exclusions;
    struct shard shard;
    bool is_listed; /* it took the files of a list, which says nothing of any others */
};

bool shard_holds(struct shard shard, struct span directory, struct span name);

bool coverage_holds(const struct coverage *coverage, struct span directory, struct span name);

void coverage_store(struct database *database, int64_t scan, const struct coverage *coverage);
void coverage_load(struct database *database, int64_t scan, struct coverage *coverage);
void coverage_free(struct coverage *coverage);

#endif
