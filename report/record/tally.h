/* Files counted by status. */
#ifndef ASSAY_REPORT_RECORD_TALLY_H
#define ASSAY_REPORT_RECORD_TALLY_H

#include "parsers/core/rule.h"

struct tally {
    uint64_t files[STATUS_COUNT];
    uint64_t bytes;
};

static inline void tally_add(struct tally *sum, const struct tally *added)
{
    for (enum status status = 0; status < STATUS_COUNT; status++) {
        sum->files[status] += added->files[status];
    }
    sum->bytes += added->bytes;
}

static inline uint64_t tally_files(const struct tally *tally)
{
    uint64_t files = 0;
    for (enum status status = 0; status < STATUS_COUNT; status++) {
        files += tally->files[status];
    }
    return files;
}

static inline uint64_t tally_problems(const struct tally *tally)
{
    return tally->files[STATUS_INVALID] + tally->files[STATUS_MALFORMED] + tally->files[STATUS_ERROR];
}

#endif
