/* What became of one file between two scans, whoever found that out. */
#ifndef ASSAY_REPORT_COMPARE_DIFF_CHANGE_H
#define ASSAY_REPORT_COMPARE_DIFF_CHANGE_H

#include "report/record/record.h"
#include "report/store/ledger/ledger.h"

/* The gravest first, which is the order of the output. */
enum change_kind {
    CHANGE_CORRUPTED,
    CHANGE_UNREADABLE,
    CHANGE_REMOVED,
    CHANGE_MODIFIED,
    CHANGE_VERDICT,
    CHANGE_MOVED,
    CHANGE_ADDED,
    CHANGE_RESTORED, /* only the ledger knows this one */
    CHANGE_NONE
};

/* Either record may be NULL: the old one of an added file, the new one of a removed file, and one of the two
 * of an unreadable or restored file. A record needs its path, size, modification time, status, kind and xxh3,
 * and for a verdict or an unreadable file its findings too. */
struct change {
    enum change_kind kind;
    const struct record *old;
    const struct record *new;
};

const char *change_name(enum change_kind kind);

/* What the ledger calls it. The other events are no changes. */
enum event_kind change_event(enum change_kind kind);

/* What a change is judged by. */
struct file_facts {
    enum entry_type type;
    enum status status;
    uint64_t size;
    int64_t modified;
    struct span content; /* its xxh3; for a link, its properties; empty if it has neither */
    struct span mime;
};

static inline bool facts_are_unread(const struct file_facts *facts)
{
    return facts->status == STATUS_ERROR && facts->content.size == 0;
}

/* Between replicas, times are compared to the second, as copying often drops the rest. */
enum change_kind change_between(const struct file_facts *old, const struct file_facts *new,
                                bool are_replicas);

#endif
