/* Looks through a container for the tag files of bags, at its top or one folder down, and keeps their bytes.
 * The container is parsed only in a supervised child. */
#ifndef ASSAY_SCANNER_JOBS_VERIFY_TAG_SEARCH_H
#define ASSAY_SCANNER_JOBS_VERIFY_TAG_SEARCH_H

#include "io/base/map.h"
#include "io/read/holding.h"
#include "scanner/jobs/verify/job.h"

struct tag_file {
    bool is_readable;
    uint64_t offset; /* in the search's bytes */
    uint64_t size;
};

struct tag_search {
    struct map tag_files;    /* by label */
    struct map payloads;     /* the folders that have a data/ */
    struct holding bytes;    /* of all the tag files */
    bool is_sound;           /* the container, so far as it has been read */
    struct fatal_file fatal; /* if it has a rule, the container crashed or stalled the search */
};

/* Whether the request names a container, by its first bytes. So does a file that crashes or stalls the look
 * at them, as the search then says why. */
bool tag_search_is_needed(const struct verify_job *job, bool *is_needed);

/* Searches the container that the request names. Free the search even after a failure. */
bool tag_search_run(struct tag_search *search, const struct verify_job *job);
void tag_search_free(struct tag_search *search);

/* Whether it has stopped taking names, as there are far more than one bag has. */
bool tag_search_is_full(const struct tag_search *search);

/* Of a label, with its slash; empty if it has none. */
static inline struct span first_folder(struct span label)
{
    return path_directory(span_first(label, span_find(label, SPAN("/")) + 1));
}

#endif
