/* Reads records back from a database. */
#ifndef ASSAY_REPORT_STORE_STORED_H
#define ASSAY_REPORT_STORE_STORED_H

#include "report/record/record.h"
#include "report/store/database.h"

/* An SQL condition: whether the state `s` belongs to the scan ?1. */
#define SQL_IN_SCAN \
    "(SELECT last FROM member WHERE scan = ?1 AND first <= s.id ORDER BY first DESC LIMIT 1) >= s.id"

/* SQL tables: the runs `m` of all scans, each joined to its states `s`, or to their findings `f`. */
#define SQL_STATES "member m CROSS JOIN state s ON s.id BETWEEN m.first AND m.last"
#define SQL_FINDINGS "member m CROSS JOIN finding f ON f.state BETWEEN m.first AND m.last"

/* Holds what records point to. The rules last as long as it does, and the rest until the next record. */
struct loader {
    struct database *database;
    sqlite3_stmt *row; /* its own, so that two loaders can each hold a record */
    struct map rules;
    struct buffer findings;
    struct buffer messages;
    struct record record;
};

void loader_init(struct loader *loader, struct database *database);
void loader_free(struct loader *loader);

/* NULL if the database has failed. */
const struct record *loader_get(struct loader *loader, int64_t state);

/* Gives the loader's record the findings of that state. */
void loader_take_findings(struct loader *loader, int64_t state);

/* As the database has it, since the rule may have changed or gone since. NULL if the database has failed. */
const struct rule *loader_rule(struct loader *loader, int64_t id);

/* Visits a scan's records in the order of their directories' paths, then of their names, until `visit` says
 * no. */
void stored_each(struct database *database, int64_t scan,
                 bool (*visit)(void *self, const struct record *record), void *self);

/* Visits a scan's paths, in no order. */
void stored_each_path(struct database *database, int64_t scan,
                      void (*visit)(void *self, struct span directory, struct span name), void *self);

/* The state of that name in the scan, or 0. */
int64_t stored_find(struct database *database, int64_t scan, int64_t directory, struct span name);

#endif
