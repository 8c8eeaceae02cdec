/* One occasion on which a collection's ledger is written to, and the steps that all kinds of occasion take.
 * Private to report/store/. */
#ifndef ASSAY_REPORT_STORE_LEDGER_OCCASION_H
#define ASSAY_REPORT_STORE_LEDGER_OCCASION_H

#include "report/store/ledger/content.h"
#include "report/store/ledger/entries.h"

struct occasion {
    struct database *database;
    struct entries entries;
    int64_t id;
    unsigned alarms;    /* the kinds that open one in this collection */
    int64_t root_since; /* files last read before this occasion were read on other storage */
    int64_t next_file;

    /* Counted since occasion_save(). */
    int64_t verified;
    int64_t same_times;
    int64_t new_times;
};

/* A zeroed field is left out. */
struct occasion_description {
    int64_t collection;
    int64_t scan;
    int64_t time; /* 0 for now */
    const char *who;
    struct span note;
    struct span manifest;
};

/* Returns the new occasion's id. */
int64_t occasion_insert(struct database *database, const struct occasion_description *description);

/* 0 if the scan has none. */
int64_t occasion_of_scan(struct database *database, int64_t scan);

void occasion_load(struct occasion *occasion, struct database *database, int64_t id);

/* Writes out what has been counted, and the file numbers that were taken. */
void occasion_save(struct occasion *occasion);

/* Records that `found`, a state or 0, befell the file, whose entry is still as it was before. */
void occasion_record(const struct occasion *occasion, enum event_kind kind, const struct ledger_entry *entry,
                     int64_t found);

/* Gives numbers, entries and one `added` event to `count` files that are like `entry`, in consecutive states.
 */
void occasion_add_files(struct occasion *occasion, struct ledger_entry entry, int64_t count);

/* Opens the entry's alarm, if this kind of event does so in the collection. An edit or a removal always does,
 * until the scan's conclusion accepts it. */
void occasion_raise(const struct occasion *occasion, struct ledger_entry *entry, enum event_kind kind);

/* Notes in the entry that the occasion `when` read `found`, which agrees with `baseline`. */
void entry_take_match(struct ledger_entry *entry, const struct content *baseline, const struct content *found,
                      int64_t when);

/* Closes the file's alarm. What was last read becomes its baseline, and a removed file leaves the ledger. */
void occasion_accept(const struct occasion *occasion, struct ledger_entry *entry,
                     enum baseline_origin origin);

#endif
