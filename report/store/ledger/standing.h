/* How the collections stand now: their names, and how well each of their files is verified. A time is as
 * "2005-06-20T14:03:00Z", and a text that is not known is empty. */
#ifndef ASSAY_REPORT_STORE_LEDGER_STANDING_H
#define ASSAY_REPORT_STORE_LEDGER_STANDING_H

#include "io/base/messages.h"
#include "report/store/database.h"

struct collection_facts {
    int64_t id;
    struct span name;
    struct span root;
    int64_t scan; /* the latest that has not been dropped; or 0 */
};

/* That collection, or for 0 all of them, in the order of their names. */
struct query collections_chosen(struct database *database, int64_t collection);
bool collections_next(struct query *query, struct collection_facts *facts);

/* The id of the collection of that name, or 0 for NULL. Fails the database if there is none. */
int64_t collection_choose(struct database *database, const char *name);

/* As scan_choose(), among the scans of the named collection. With NULL for the name it takes any, and warns
 * of each collection that this leaves out. */
int64_t collection_choose_scan(struct database *database, const char *name, int64_t wanted,
                               struct messages *messages);

#define FIXITY_PERIODS 3

/* The length of each, in days. */
extern const unsigned fixity_periods[FIXITY_PERIODS];

/* As the view `fixity_summary`. */
struct fixity_summary {
    uint64_t files;
    uint64_t verified[FIXITY_PERIODS];
    uint64_t never_verified;
    int64_t oldest_check; /* seconds since 1970; or 0 */
};

struct fixity_summary fixity_summarize(struct database *database, int64_t collection);

#define WHOLE_SHARE 10000

/* In parts of WHOLE_SHARE, rounded down, so that only all is 100%. */
uint64_t fixity_share(const struct fixity_summary *summary, size_t period);

/* As the view `fixity`. */
struct file_fixity {
    struct span path;
    const char *size;
    const char *digests[DIGEST_COUNT]; /* of the baseline, in hexadecimal */
    const char *source;
    const char *set;
    const char *who;
    const char *note;
    const char *last_read;
    const char *last_match;
    const char *alarm;
};

/* The first `limit` that were stored, in the order of their paths. */
struct query fixity_of_files(struct database *database, int64_t collection, int64_t limit);
bool fixity_next(struct query *query, struct file_fixity *file);

/* How many there are without a limit: unlike the summary, this counts members. */
uint64_t fixity_count_files(struct database *database, int64_t collection);

#endif
