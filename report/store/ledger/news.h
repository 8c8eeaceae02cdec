/* What one scan wrote into the ledger. An event that a later one of the same scan stands for is left out, as
 * in the view `events`. */
#ifndef ASSAY_REPORT_STORE_LEDGER_NEWS_H
#define ASSAY_REPORT_STORE_LEDGER_NEWS_H

#include "report/record/record.h"
#include "report/store/database.h"
#include "report/store/ledger/ledger.h"

struct scan_news {
    int64_t collection;
    int64_t occasion;
    uint64_t verified; /* files that were read, and matched a baseline that they had */
    uint64_t events[EVENT_KIND_COUNT];
    bool has_past;           /* a scan or a manifest came before it */
    int64_t earlier;         /* the collection's scan before it, which may have been dropped; or 0 */
    int64_t earlier_started; /* seconds since 1970 */
};

struct scan_news news_of_scan(struct database *database, int64_t scan);

/* Appends the counts, as "90 verified, 1 corrupted"; nothing if all are 0. */
void news_add_counts(struct buffer *text, const struct scan_news *news);

/* For states_next_pair(): the state that each file had before, and the one that was found. Either may be 0.
 * They are the first `limit` that were stored, in the order of their directories and names. */
struct query news_of_kind(struct database *database, const struct scan_news *news, enum event_kind kind,
                          int64_t limit);

/* Whether a record that the ledger names is a manifest's word. It then has no time and no verdict. */
static inline bool record_is_listed(const struct record *record)
{
    return record->digests.present && !(record->digests.present & DIGEST_BIT(DIGEST_XXH3));
}

/* A manifest need not give one. */
static inline bool record_has_size(const struct record *record)
{
    return record->size != UINT64_MAX;
}

#endif
