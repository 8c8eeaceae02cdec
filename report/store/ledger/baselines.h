/* Baselines from a manifest. Before the scan, each listed path that is new to the ledger gets the manifest's
 * word as its baseline. A path that has a baseline keeps it, since a manifest may have been made of damaged
 * files; after the scan, which has then computed the manifest's digests, the two are compared. */
#ifndef ASSAY_REPORT_STORE_LEDGER_BASELINES_H
#define ASSAY_REPORT_STORE_LEDGER_BASELINES_H

#include "io/digest/kinds.h"
#include "report/store/database.h"

/* All that a manifest says of one path. */
struct listed_baseline {
    struct span path; /* from the collection's root */
    bool has_size;
    uint64_t size;
    struct digests digests; /* at least one; an xxh3 is passed over */
};

/* A collection takes each manifest once, so that it may stay in a nightly command. */
enum baselines_step {
    BASELINES_TO_SET,
    BASELINES_TO_COMPARE,
    BASELINES_DONE
};

enum baseline_outcome {
    BASELINE_SET,        /* from this manifest, now or in the earlier step */
    BASELINE_KEPT,       /* it had one; in the second step, one that agrees */
    BASELINE_DISPUTED,   /* it had another, so an alarm is now open */
    BASELINE_UNCOMPARED, /* it has one, without any of these digests */
};

struct baselines;

/* `identity` is a digest of all that the manifest lists. */
struct baselines *baselines_open(struct database *database, int64_t collection, struct span name,
                                 struct span identity);
enum baselines_step baselines_step(const struct baselines *baselines);

/* Takes the present step for one path. Each is given once. */
enum baseline_outcome baselines_take(struct baselines *baselines, const struct listed_baseline *listed);

/* Says that all paths have been given, and goes on to the next step. If none had a baseline, that is the
 * last. */
void baselines_end_step(struct baselines *baselines);
void baselines_close(struct baselines *baselines);

#endif
