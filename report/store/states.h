/* Goes through a scan's states for a few of their columns, which is much quicker than loading their records.
 * A filter may be NULL. The states come in no order, unless that is said. */
#ifndef ASSAY_REPORT_STORE_STATES_H
#define ASSAY_REPORT_STORE_STATES_H

#include "report/store/filter.h"
#include "report/store/runs.h"

/* These give pairs of a state and a number. */

/* With the id of a rule, once for each finding; a state's findings come together. */
struct query states_with_findings(struct database *database, int64_t scan);

/* With the id of their policies' outcomes, for states_document(); those that share one come together. */
struct query states_with_policies(struct database *database, int64_t scan);

/* With how many there would be without the limit. Files come in the order of their `enum gravity`, and then
 * of their paths. A rule that is asked for, here or by the filter, counts whatever its
 * level. `rule` may be NULL. */
struct query states_with_problems(struct database *database, int64_t scan, const struct filter *filter,
                                  const char *rule, int64_t limit);

/* The same, in the order of their paths. */
struct query states_failing_policies(struct database *database, int64_t scan, const struct filter *filter,
                                     int64_t limit);

/* The given states in the order of their paths, each with its index in `states`. */
struct query states_by_path(struct database *database, const int64_t *states, size_t count);

bool states_next_pair(struct query *query, int64_t *state, int64_t *number);

/* Each lasts until the same function is called again. */
struct span states_document(struct database *database, int64_t id);
struct span states_path(struct database *database, int64_t state);
struct kind states_kind(struct database *database, int64_t id);

#define XXH3_SIZE 16

struct state_content {
    int64_t state;
    uint64_t size;
    const uint8_t *xxh3;
};

/* The files that were read, and are not empty. */
struct query states_with_content(struct database *database, int64_t scan, const struct filter *filter);
bool states_next_content(struct query *query, struct state_content *content);

struct state_measures {
    enum status status;
    uint64_t size;
    bool has_time;
    int64_t modified;
};

struct query states_with_measures(struct database *database, int64_t scan);
bool states_next_measures(struct query *query, struct state_measures *measures);

/* What a comparison with another scan or a manifest needs. */
struct brief_state {
    int64_t id;
    int64_t directory;
    struct span name;
    enum entry_type type;
    enum status status;
    uint64_t size;
    int64_t kind;
    int64_t modified;
    struct span content; /* its xxh3; for a link, its properties; empty if it has neither */
};

/* In the order of their ids. `*statement` is as for database_own_statement(), so that two can go on at once.
 */
struct query states_in_run(struct database *database, sqlite3_stmt **statement, struct run run);
bool states_next_brief(struct query *query, struct brief_state *state);

/* `state` has no id, time or content. `digests` has a span for each kind, which is empty unless the kind was
 * asked for and the state has it. */
typedef void visit_state(void *self, const struct brief_state *state, const struct span *digests);

/* Visits the files that are in no container. `digests` has a DIGEST_BIT for each kind that is wanted. */
void states_each_on_disk(struct database *database, int64_t scan, unsigned digests, visit_state *visit,
                         void *self);

/* Each row fills a part of the loader's record: its type, size, status, properties and findings, and of its
 * kind the MIME type, PRONOM id and module. */
struct query states_with_outcomes(struct database *database, int64_t scan, const struct filter *filter);
bool states_next_outcome(struct query *query, struct loader *loader, int64_t *state);

#endif
