/* What the ledger knows of a scan's files: their baselines at that time, and how they came to have them. */
#ifndef ASSAY_REPORT_EXPORT_PRESERVATION_LINEAGE_H
#define ASSAY_REPORT_EXPORT_PRESERVATION_LINEAGE_H

#include "io/base/numbers.h"
#include "io/base/string_list.h"
#include "report/export/export.h"
#include "report/record/path_key.h"
#include "report/store/ledger/chronicle.h"
#include "report/store/ledger/news.h"
#include "report/store/stored.h"

struct past_scan {
    int64_t id;
    struct path_key key; /* tells it from the scans of other databases */
    struct number_text started;
    const char *program_version;
    bool is_deep;
};

struct lineage {
    struct database *database;
    struct buffer root;
    struct past_scan
        *scans; /* this one and the earlier ones of its root, for carried records; the newest first */
    size_t count;
    struct scan_news news;
    struct chronicle chronicle;
    int64_t last_occasion; /* that the document tells of */

    /* The agents, each once. The version "" stands for assay as the keeper of the ledger. */
    struct string_list program_versions;
    struct string_list people;

    struct loader loader;
    struct buffer acts;
    struct buffer directory; /* the last that was looked up */
    int64_t directory_id;
};

/* It lasts until the next call. */
struct file_past {
    const struct past_scan *reader; /* the scan that read it; NULL if that scan has been dropped */

    /* What this scan compared it with, and the event that set that; NULL if it made no check. */
    const struct record *baseline;
    const struct past_event *baseline_event;
    const struct past_event *outcome; /* what the check found; NULL for a plain match */

    /* Its moves, its acceptances, and what manifests said of it; the oldest first. */
    const struct past_event *acts;
    size_t act_count;
};

/* Returns false if the database has failed. Free the lineage in either case. */
bool lineage_load(struct lineage *lineage, const struct export_request *request);
void lineage_free(struct lineage *lineage);

/* For a record of the exported scan. */
struct file_past lineage_of(struct lineage *lineage, const struct record *record);

#endif
