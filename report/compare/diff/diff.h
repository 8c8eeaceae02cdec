/* What changed between two scans. Memory follows the number of changes, not of files. */
#ifndef ASSAY_REPORT_COMPARE_DIFF_DIFF_H
#define ASSAY_REPORT_COMPARE_DIFF_DIFF_H

#include "report/compare/diff/side.h"

/* The gravest first, which is the order of the output. */
enum change_kind {
    CHANGE_CORRUPTED,
    CHANGE_UNREADABLE,
    CHANGE_REMOVED,
    CHANGE_MODIFIED,
    CHANGE_VERDICT,
    CHANGE_MOVED,
    CHANGE_ADDED,
    CHANGE_NONE
};

#define NO_FILE UINT32_MAX

struct change {
    enum change_kind kind;
    uint32_t old; /* an index into that side's files, or NO_FILE */
    uint32_t new;
};

struct diff {
    struct side old;
    struct side new;
    struct buffer changes;
    uint64_t counts[CHANGE_NONE];
    uint64_t uncovered; /* old files that the new scan did not look for */
};

/* The file whose path a change goes by, and its side: the new one, if there is one. */
static inline const struct diff_file *change_file(const struct diff *diff, const struct change *change,
                                                  const struct side **side)
{
    *side = change->new == NO_FILE ? &diff->old : &diff->new;
    return &(*side)->files[change->new == NO_FILE ? change->old : change->new];
}

/* What a change is judged by. */
struct file_facts {
    enum entry_type type;
    enum status status;
    uint64_t size;
    int64_t modified;
    struct span content; /* its xxh3; for a link, its properties; empty if it has neither */
    struct span mime;
};

/* Between replicas, times are compared to the second, as copying often drops the rest. */
enum change_kind change_between(const struct file_facts *old, const struct file_facts *new,
                                bool are_replicas);
struct file_facts facts_of_record(const struct record *record);
const char *change_name(enum change_kind kind);

/* The sides must be open. Fills in the rest, with the changes in the order of their kinds and paths. */
void diff_compare(struct diff *diff);
void diff_free(struct diff *diff);

#endif
