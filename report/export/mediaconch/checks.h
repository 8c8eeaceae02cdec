/* A record as MediaConch sees a file: implementation checks with their tests, or policies with their rules.
 */
#ifndef ASSAY_REPORT_EXPORT_MEDIACONCH_CHECKS_H
#define ASSAY_REPORT_EXPORT_MEDIACONCH_CHECKS_H

#include "io/base/string_list.h"
#include "report/record/policy_outcome.h"
#include "report/record/record.h"

/* A group is a check or a policy, and its parts follow it one level deeper. An absent text is "". */
struct conch_item {
    unsigned depth;
    bool is_group;
    enum outcome outcome;
    const char *name;
    const char *reason;
    uint64_t offset; /* or NO_OFFSET */
    const char *field;
    const char *comparison;
    const char *requested;
    const char *actual;
    uint64_t parts[OUTCOME_COUNT]; /* of a group, by their outcomes */
};

/* A zeroed struct is empty. It borrows from the record, and may be filled again. */
struct conch_checks {
    struct buffer items;
    struct string_list texts;
    const char *checker;            /* the name of the implementation checker */
    uint64_t totals[OUTCOME_COUNT]; /* of the outermost groups */
};

void conch_take_findings(struct conch_checks *checks, const struct record *record);
void conch_take_policies(struct conch_checks *checks, const struct record *record);
void conch_checks_free(struct conch_checks *checks);

static inline size_t conch_item_count(const struct conch_checks *checks)
{
    return checks->items.size / sizeof(struct conch_item);
}

static inline struct conch_item *conch_item_at(const struct conch_checks *checks, size_t index)
{
    return (struct conch_item *)checks->items.data + index;
}

uint64_t conch_sum(const uint64_t counts[OUTCOME_COUNT]);

/* The name of the worst outcome, or "N/A" if nothing was checked. */
const char *conch_verdict(const struct conch_checks *checks);

#endif
