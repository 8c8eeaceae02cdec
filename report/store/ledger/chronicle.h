/* The past of one collection, file by file. A file is known by its number, which follows it when it moves. */
#ifndef ASSAY_REPORT_STORE_LEDGER_CHRONICLE_H
#define ASSAY_REPORT_STORE_LEDGER_CHRONICLE_H

#include "report/store/database.h"
#include "report/store/ledger/ledger.h"

/* A scan, a manifest that was taken in, or a person's decision. */
struct past_occasion {
    int64_t id;
    int64_t scan; /* or 0; it may have been dropped */
    int64_t time; /* seconds since 1970 */
    bool is_manifest;
    char *who;  /* these two may be empty */
    char *note; /* a person's reason, or a manifest's name */
};

struct past_event {
    int64_t id;
    const struct past_occasion *occasion;
    enum event_kind kind;
    int64_t baseline; /* these three are states, or 0: what was expected, last read, and found */
    int64_t old;
    int64_t new;
};

/* Whether a read found other content than the baseline's. */
static inline bool event_is_mismatch(enum event_kind kind)
{
    return kind == EVENT_MODIFIED || kind == EVENT_CORRUPTED || kind == EVENT_FAILED;
}

struct chronicle {
    struct database *database;
    int64_t collection;
    struct map occasions; /* of struct past_occasion, the oldest first */
    struct buffer events;
    struct map earlier_files; /* the numbers of the files at those paths that have since had another */
};

void chronicle_open(struct chronicle *chronicle, struct database *database, int64_t collection);
void chronicle_free(struct chronicle *chronicle);

/* The oldest first. They last until the next call. */
const struct past_event *chronicle_events(struct chronicle *chronicle, int64_t file, size_t *count);

struct past_file {
    int64_t number;
    int64_t matched; /* the occasion of its last match, if it is still in the ledger; or 0 */
};

/* Appends a struct past_file for each file that has ever had the path, the oldest first. */
void chronicle_files_at(struct chronicle *chronicle, struct span path, struct buffer *files);

/* After the first, the second gives the number of the file that had a state's path on that occasion, or 0. */
void chronicle_go_back(struct chronicle *chronicle, int64_t occasion);
int64_t chronicle_file_of(struct chronicle *chronicle, int64_t state);

/* Whether a manifest was taken in, or a scan has moved a file or accepted a change, up to that occasion. */
bool chronicle_has_own_acts(struct chronicle *chronicle, int64_t occasion);

#endif
