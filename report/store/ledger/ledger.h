/* The ledger: for each file of each collection, its baseline, its last read, its last match and its alarm,
 * and all the events that led there. docs/ledger.md has the rules. Every function leaves a failure in the
 * database, and those that write do so in the caller's transaction. */
#ifndef ASSAY_REPORT_STORE_LEDGER_LEDGER_H
#define ASSAY_REPORT_STORE_LEDGER_LEDGER_H

#include "io/base/span.h"

/* Stored in databases, and known to ledger.sql: never renumber. */
enum event_kind {
    EVENT_ADDED,
    EVENT_MOVED,
    EVENT_VERDICT,
    EVENT_MODIFIED,
    EVENT_CORRUPTED,
    EVENT_UNREADABLE,
    EVENT_REMOVED,
    EVENT_DISPUTED, /* a manifest disagrees with the baseline that the file already had */
    EVENT_FAILED,   /* the same wrong content as at the last read */
    EVENT_RESTORED,
    EVENT_ACCEPTED,
    EVENT_KIND_COUNT
};

/* An alarm is held open by the kinds of event that raised it, each as a bit. */
#define ALARM_BIT(kind) (1U << (kind))
#define ALARMS_OF_DAMAGE (ALARM_BIT(EVENT_MODIFIED) | ALARM_BIT(EVENT_CORRUPTED))
#define ALARMS_OF_ABSENCE (ALARM_BIT(EVENT_UNREADABLE) | ALARM_BIT(EVENT_REMOVED))

/* These close when the baseline's content is read again. Any other waits for a person. */
#define USUAL_ALARMS (ALARMS_OF_DAMAGE | ALARMS_OF_ABSENCE)

const char *event_name(enum event_kind kind);
bool event_from_name(struct span name, enum event_kind *kind);

#endif
