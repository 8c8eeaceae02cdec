#include "report/store/ledger/ledger.h"

static const char *const names[EVENT_KIND_COUNT] = {
    "added",   "moved",    "verdict", "modified", "corrupted", "unreadable",
    "removed", "disputed", "failed",  "restored", "accepted",
};

const char *event_name(enum event_kind kind)
{
    return names[kind];
}

bool event_from_name(struct span name, enum event_kind *kind)
{
    for (*kind = 0; *kind < EVENT_KIND_COUNT; (*kind)++) {
        if (span_equals(name, span_of_string(names[*kind]))) {
            return true;
        }
    }
    return false;
}
