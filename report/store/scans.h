/* A database's scans: their provenance, and finding the one that is meant. */
#ifndef ASSAY_REPORT_STORE_SCANS_H
#define ASSAY_REPORT_STORE_SCANS_H

#include "report/record/tally.h"
#include "report/store/coverage.h"

struct module;

/* What a new scan records of itself, beside the program's version. */
struct scan_description {
    struct span root;
    int64_t collection; /* whose ledger is to take the scan in; or 0 */
    int64_t started;    /* seconds since 1970; 0 for now */
    const struct coverage *coverage;
    const char
        *options; /* a JSON object of all that bears on the records; docs/database.md lists its names */
    const char *modules; /* a JSON object of their versions; NULL for this program's */
    const char *host;    /* NULL for this one */
    const char *io;
    unsigned jobs;
    const struct module *const *loaded; /* the modules beside this program's, ending in NULL; or NULL */
};

/* Returns the new scan's id. */
int64_t scan_insert(struct database *database, const struct scan_description *description);

/* The latest scan of that root and shard, or 0. `*can_resume` says whether it is unfinished, and was begun
 * for the same collection with the same options and modules. */
int64_t scan_find_latest(struct database *database, const struct scan_description *description,
                         bool *can_resume);

/* The scan of that id, or for 0 the latest. Fails the database, and returns 0, if there is none. */
int64_t scan_choose(struct database *database, int64_t wanted);

/* What a stored scan says of itself. A text that it lacks is empty. */
struct scan_facts {
    int64_t id;
    struct span root;
    const char *host;
    const char *program_version;
    const char *io;
    const char *shard;   /* as "2/8" */
    struct span options; /* these two are JSON objects */
    struct span modules;
    const char
        *shareable_options; /* without the command lines of tools and modules, which may hold secrets */
    int64_t started;        /* seconds since 1970 */
    int64_t finished;
    const char *started_text; /* as "2005-06-20T14:03:00Z" */
    const char *finished_text;
    double seconds;
    uint64_t jobs;
    bool is_complete;
    bool is_deep;
    bool is_unpacked;
    bool is_selection; /* it was given a list, paths below its root, or patterns to leave out */
    bool is_rolling;   /* it was given --oldest or --for, and is then a selection too */
};

/* The texts last until the next call. They are all empty if the database has failed. */
struct scan_facts scan_facts(struct database *database, int64_t scan);

/* All scans, the oldest first. */
struct query scans_all(struct database *database);

/* A scan and the earlier ones of its root, the newest first. */
struct query scans_of_lineage(struct database *database, int64_t scan);

/* The scan `wanted`; or for 0, those that started before the date, unless that is NULL, and whose root and
 * shard has `keep` later complete scans. A complete walk stays until a later one has covered as much. */
struct query scans_to_prune(struct database *database, int64_t wanted, int64_t keep, const char *date);
bool scans_next(struct query *query, struct scan_facts *facts);

/* Whether the text is a day of the calendar, as YYYY-MM-DD. */
bool scans_take_date(struct database *database, const char *text);

/* Appends the root, with one final slash. */
void scan_add_root_directory(struct database *database, int64_t scan, struct buffer *path);

/* The kinds that it was to compute, with a DIGEST_BIT for each. */
unsigned scan_digests(struct database *database, int64_t scan);

bool scan_is_complete(struct database *database, int64_t scan);
bool scan_has_signatures(struct database *database, int64_t scan);
bool scan_has_digest(struct database *database, int64_t scan, const char *name);
struct tally scan_tally(struct database *database, int64_t scan);
uint64_t scan_policy_failures(struct database *database, int64_t scan);

#endif
