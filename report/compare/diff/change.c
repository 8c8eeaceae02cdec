#include "report/compare/diff/change.h"

#include "io/base/calendar.h"

enum event_kind change_event(enum change_kind kind)
{
    static const enum event_kind events[CHANGE_NONE] = {EVENT_CORRUPTED, EVENT_UNREADABLE, EVENT_REMOVED,
                                                        EVENT_MODIFIED,  EVENT_VERDICT,    EVENT_MOVED,
                                                        EVENT_ADDED,     EVENT_RESTORED};
    return events[kind];
}

const char *change_name(enum change_kind kind)
{
    return kind == CHANGE_NONE ? "unchanged" : event_name(change_event(kind));
}

enum change_kind change_between(const struct file_facts *old, const struct file_facts *new, bool are_replicas)
{
    int64_t unit = are_replicas ? NANOSECONDS : 1;
    bool looks_the_same =
        old->type == new->type && old->size == new->size && old->modified / unit == new->modified / unit;
    if (facts_are_unread(new)) {
        return CHANGE_UNREADABLE;
    }
    if (facts_are_unread(old)) {
        return looks_the_same || old->modified == 0 ? CHANGE_VERDICT : CHANGE_MODIFIED;
    }
    if (old->type != new->type || !span_equals(old->content, new->content)) {
        return looks_the_same && new->type == ENTRY_FILE ? CHANGE_CORRUPTED : CHANGE_MODIFIED;
    }
    /* A crash or a timeout leaves no type, which is no change of type. */
    return old->status != new->status || (old->status != STATUS_ERROR && !span_equals(old->mime, new->mime))
               ? CHANGE_VERDICT
               : CHANGE_NONE;
}
