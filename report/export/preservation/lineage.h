/* A scan and the earlier ones of its root, which tell when a file was last read and what its digests were
 * before that. */
#ifndef ASSAY_REPORT_EXPORT_PRESERVATION_LINEAGE_H
#define ASSAY_REPORT_EXPORT_PRESERVATION_LINEAGE_H

#include "io/base/numbers.h"
#include "io/base/string_list.h"
#include "report/record/path_key.h"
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
    struct past_scan *scans; /* the newest first */
    size_t count;
    struct string_list program_versions; /* of them all, each once */
    struct loader loader;
    struct buffer directory; /* the last that was looked up */
    int64_t directory_id;
};

struct file_past {
    const struct past_scan *reader;  /* the scan that read it; NULL if that scan has been dropped */
    const struct past_scan *earlier; /* the latest before the reader that has its digests, or NULL */
    const struct record *before;     /* as `earlier` has it; valid until the next call */
};

/* Returns false if the database has failed. Free the lineage in either case. */
bool lineage_load(struct lineage *lineage, struct database *database, int64_t scan);
void lineage_free(struct lineage *lineage);

/* For a record of the newest scan. */
struct file_past lineage_of(struct lineage *lineage, const struct record *record);

#endif
