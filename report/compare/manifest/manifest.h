/* What a manifest of any format lists. It has one source or many, each a file with its own base folder.
 * Readers add listings; then it is settled and indexed, and listings are found by their paths. The listings
 * of one path make an entry, which is known by the number of its first. For one thread at a time. */
#ifndef ASSAY_REPORT_COMPARE_MANIFEST_MANIFEST_H
#define ASSAY_REPORT_COMPARE_MANIFEST_MANIFEST_H

#include "io/base/map.h"
#include "io/digest/kinds.h"
#include "io/read/holding.h"
#include "report/compare/manifest/paths.h"
#include "report/compare/manifest/results.h"

#define NO_LISTING UINT32_MAX
#define LONGEST_MIME 255
#define LOOKAHEAD 8 /* paths to expect before the first of them is looked up */

/* What one line says of one file. */
struct listing {
    struct span path;
    struct span literal; /* another reading of the path, for when no file has the first; or empty */
    struct span mime;
    bool has_size;
    uint64_t size;
    bool is_faulty;  /* a part of the line could not be read, and that has been reported */
    unsigned source; /* an index into `sources` */
    uint64_t line;
    struct digests digests;
};

/* A listing that was read back, with the memory that it borrows. A zeroed struct is ready for use. */
struct loaded {
    struct listing listing;
    bool is_inside;
    struct buffer record;
    struct buffer path;
    struct buffer literal;
};

enum entry_state {
    STATE_UNSEEN,
    STATE_SEEN,
    STATE_NO_ENTRY, /* a later listing of its path, or one that is left out */
};

struct listing_place {
    uint64_t offset; /* in `held` */
    uint32_t next;   /* another listing of the same path, or NO_LISTING */
    unsigned size : 24;
    unsigned state : 8;
};

/* A file that is a part of the manifest. */
struct own_file {
    bool is_to_be_read; /* as a further source */
    bool is_optional;
};

struct manifest {
    struct results *results;
    struct string_list sources; /* the names of its files; listings go to the last */
    struct buffer error;        /* why it cannot be used at all; empty if it can */
    unsigned digests;           /* the kinds that it holds */
    bool promises_digests;      /* even if it holds none that we can compute */
    bool has_mime_types;
    bool forbids_duplicates;
    bool forbids_strays; /* even links and the like, which have no content to list */
    bool has_listing_without_digest;
    size_t sidecar_count;       /* of the sources that speak for one file alone */
    struct buffer styles;       /* a struct path_style for each source */
    struct map own_files;       /* a struct own_file for each path that need not be listed */
    struct string_list ignored; /* patterns, as those of --exclude, of more such paths */

    struct holding held;
    int held_error; /* the errno value of its first failure, after which listings read as zeros */
    struct listing_place *places;
    uint32_t count;
    uint32_t capacity;
    uint64_t *slots;
    uint32_t slot_count;
    uint64_t entry_count;
    uint64_t excluded_count;
    struct buffer scratch;
};

/* Listings beyond `memory_limit` bytes go to a temporary file. */
void manifest_init(struct manifest *manifest, struct results *results, size_t memory_limit);
void manifest_free(struct manifest *manifest);

/* Keeps the first reason. */
void manifest_fail(struct manifest *manifest, const char *format, ...) __attribute__((format(printf, 2, 3)));

/* Later listings are of this source. `base` is as in struct path_style. */
void manifest_begin_source(struct manifest *manifest, const char *name, struct span base);

/* Valid until the next source begins. */
static inline struct path_style *manifest_style(const struct manifest *manifest, size_t source)
{
    return (struct path_style *)manifest->styles.data + source;
}

static inline struct path_style *manifest_current_style(const struct manifest *manifest)
{
    return manifest_style(manifest, manifest->sources.count - 1);
}

/* Takes a path from the current source's base. Returns false if it leads outside the root. What was first
 * said of a file stands, so no source is read twice. */
bool manifest_add_own_file(struct manifest *manifest, struct span path, struct own_file file);

/* Takes a path from the root. */
bool manifest_owns(const struct manifest *manifest, struct span path);

/* Whether it says nothing of the files that it does not list. */
static inline bool manifest_is_sidecars(const struct manifest *manifest)
{
    return manifest->sidecar_count == manifest->sources.count;
}

/* Takes the path as it is written. */
void manifest_add(struct manifest *manifest, const struct listing *listing);

/* These three are about a line of the source that is being read. */
void manifest_report(struct manifest *manifest, struct result result, const char *format, ...)
    __attribute__((format(printf, 3, 4)));
#define MANIFEST_BAD_LINE(manifest, number, ...) \
    manifest_report(manifest, (struct result){.kind = RESULT_BAD_LINE, .line = (number)}, __VA_ARGS__)
void manifest_pass_over(struct manifest *manifest, uint64_t line, const char *what, struct span text);

/* Decides how each source's paths are to be read. `root` is as for path_style_settle(). `exists` tells
 * whether a file has the absolute path, and may be NULL. */
void manifest_settle(struct manifest *manifest, struct span root, bool (*exists)(const char *path));

/* Reports paths that lead outside the root, and those that are listed twice. */
void manifest_index(struct manifest *manifest, const struct string_list *exclusions);

/* The path's entry, whose first listing is then loaded; or NO_LISTING. */
uint32_t manifest_find(struct manifest *manifest, struct span path, struct loaded *loaded);

/* Fetches the memory that finding the path will need, which hides most of the time that it takes. */
void manifest_expect(const struct manifest *manifest, struct span path);

/* Its paths are from the root. */
const struct listing *manifest_load(struct manifest *manifest, uint32_t number, struct loaded *loaded);
void loaded_free(struct loaded *loaded);

/* A result that points at the listing's path and line. */
struct result manifest_result(const struct manifest *manifest, const struct listing *listing,
                              enum result_kind kind);

/* Digests as bytes: which are present, then each of those. */
void digests_pack(struct buffer *packed, const struct digests *digests);
void digests_unpack(const uint8_t *packed, struct digests *digests);

/* The kinds that both have, with different values. */
unsigned digests_differing(const struct digests *left, const struct digests *right);

#endif
