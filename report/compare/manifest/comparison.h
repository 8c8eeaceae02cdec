/* Compares a manifest with the files that a walk or a stored scan gives, both ways. For one thread at a time;
 * the results do not depend on the order of the files. */
#ifndef ASSAY_REPORT_COMPARE_MANIFEST_COMPARISON_H
#define ASSAY_REPORT_COMPARE_MANIFEST_COMPARISON_H

#include "report/compare/manifest/manifest.h"
#include "report/compare/manifest/mime.h"
#include "report/record/record.h"

#define ENCODING_ADVICE \
    "; the listed name is not UTF-8, and may need an option such as --encoding windows-1252"

/* A file that is there. Digests that the manifest lacks may be left out. */
struct found {
    struct span path; /* from the root */
    enum entry_type type;
    uint64_t size;
    enum status status;
    const char *mime;
    const char *failure; /* why it could not be read, or NULL */
    const struct digests *digests;
};

struct comparison {
    /* Set these, and zero the rest. */
    struct manifest *manifest; /* indexed */
    struct span payload;       /* only files whose paths start so need be listed */
    bool allows_unlisted;
    bool reports_matches;
    bool tolerates_normalisation;

    uint64_t seen_count;     /* of entries */
    uint64_t matched_count;  /* of those, with nothing wrong */
    uint64_t compared_count; /* of entries, by a digest */
    uint64_t payload_files;
    uint64_t payload_bytes;
    uint64_t stray_count;   /* of unlisted files */
    unsigned stray_digests; /* the kinds that they have */
    uint64_t barrier_count;
    struct scratch_table strays;
    struct mime_table mime_table;
    struct loaded loaded;
    struct buffer scratch;
};

void comparison_begin(struct comparison *comparison);
void comparison_free(struct comparison *comparison);

void comparison_add(struct comparison *comparison, const struct found *found);

/* Checks a file against all the listings of an entry, which is then seen. Returns whether they agree. */
bool comparison_check(struct comparison *comparison, uint32_t entry, const struct found *found);
void comparison_count_match(struct comparison *comparison, struct span path);

/* What can be asked about a path at which no file was found. */
struct path_lookup {
    void *self;
    bool (*is_directory)(void *self, struct span path);
    /* Why a file may be there nonetheless, or NULL. May itself be NULL. */
    const char *(*gap)(void *self, struct span path);
};

/* These two come when all files have been added, before and after near_misses_pair(). The first accepts the
 * directories that an inventory lists, with no digest. */
void comparison_find_directories(struct comparison *comparison, struct path_lookup lookup);
void comparison_report_missing(struct comparison *comparison, struct path_lookup lookup);

#endif
