/* The alarms that are open now. */
#ifndef ASSAY_REPORT_STORE_LEDGER_ALARMS_H
#define ASSAY_REPORT_STORE_LEDGER_ALARMS_H

#include "report/store/database.h"

/* What an alarm is shown as, the gravest first. */
enum alarm_kind {
    ALARM_CORRUPTED,
    ALARM_EMPTY_FOLDER,
    ALARM_UNREADABLE,
    ALARM_REMOVED,
    ALARM_MODIFIED,
    ALARM_DISPUTED,
    ALARM_VERDICT,
    ALARM_MOVED,
    ALARM_ADDED,
    ALARM_KIND_COUNT
};

/* Of a column that holds them, with a gap after the longest. */
#define ALARM_NAME_WIDTH 14

const char *alarm_name(enum alarm_kind kind);
bool alarm_from_name(struct span name, enum alarm_kind *kind);

/* What it means and what to do, in sentences. */
const char *alarm_advice(enum alarm_kind kind);

/* Of a file whose alarm is held open by these ALARM_BITs. */
enum alarm_kind alarm_kind_of(unsigned alarms, bool is_in_empty_folder);

/* An empty folder counts as one. */
struct alarm_counts {
    uint64_t all;
    uint64_t by_kind[ALARM_KIND_COUNT];
};

struct alarm_counts alarms_count(struct database *database, int64_t collection);

/* How many are open in all the database's collections. */
uint64_t alarms_in_database(struct database *database);

/* Appends the counts, as "1 corrupted, 2 removed". */
void alarms_add_counts(struct buffer *text, const struct alarm_counts *counts);

/* As the view `alarms`. A text that is not known is empty. */
struct alarm {
    struct span path;
    uint64_t files;
    const char *since;
    const char *since_scan;
    const char *last_match;
    const char *digest; /* the name of the one that the next two are */
    const char *expected;
    const char *found;
    const char *expected_size;
    const char *found_size;
};

/* The first `limit` of that kind that were stored, in the order of their paths. */
struct query alarms_of_kind(struct database *database, int64_t collection, enum alarm_kind kind,
                            int64_t limit);
bool alarms_next(struct query *query, struct alarm *alarm);

#endif
