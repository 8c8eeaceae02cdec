/* Takes a scan's records into the store, commits them as they come, and counts them. It runs for every file,
 * in the supervising process. */
#ifndef ASSAY_SCANNER_JOBS_SCAN_RECORDER_H
#define ASSAY_SCANNER_JOBS_SCAN_RECORDER_H

#include "report/compare/policy/policy.h"
#include "report/store/ledger/conclusion.h"
#include "scanner/jobs/scan/scan.h"

struct recorder {
    /* Set these, which are borrowed, and zero the rest. */
    const struct scan_request *request;
    const struct scan_listener *listener;
    struct policy_set *policies;
    struct database *database;
    int64_t scan;
    double committed_at; /* at first, when the run began */

    uint64_t files; /* these three count this run alone */
    uint64_t problems;
    uint64_t bytes_carried;

    struct store *store;
    struct buffer scratch;
    uint64_t committed_files;
};

void recorder_open(struct recorder *recorder);

/* Judges the record by the policies, and stores it, unless it is excluded or is another shard's. */
void recorder_add(struct recorder *recorder, struct record *record);

/* Takes an unchanged file over from an earlier scan, with its members. */
void recorder_carry(struct recorder *recorder, int64_t state);

void recorder_commit_if_due(struct recorder *recorder);

/* Commits the rest, and with an `ending` marks the scan as complete. */
void recorder_close(struct recorder *recorder, const struct scan_ending *ending);

#endif
