/* Chooses some of a stored scan's files by status, type, rule and folder. A file must match one value of each
 * kind that is given. The functions that take a const filter also take NULL, for all files. */
#ifndef ASSAY_REPORT_STORE_FILTER_H
#define ASSAY_REPORT_STORE_FILTER_H

#include "io/base/string_list.h"
#include "report/store/stored.h"

/* An SQL condition on the state `s`, whose parameters filter_query() fills. */
#define SQL_CHOSEN                                                                                        \
    "(?11 IS NULL OR ?11 >> s.status & 1) "                                                               \
    "AND (?12 IS NULL OR s.kind IN (SELECT value FROM json_each(?12))) "                                  \
    "AND (?13 IS NULL OR s.findings AND EXISTS (SELECT 1 FROM finding WHERE finding.state = s.id AND "    \
    "finding.rule IN (SELECT value FROM json_each(?13)))) "                                               \
    "AND (?14 IS NULL OR s.directory IN (WITH RECURSIVE below(id) AS (SELECT value FROM json_each(?14) "  \
    "UNION SELECT directory.id FROM below JOIN directory ON directory.parent = below.id) SELECT id FROM " \
    "below))"

/* Whether the filter names rules. */
#define SQL_HAS_RULES "(?13 IS NOT NULL)"

/* The states `s` of the scan ?1 that the filter chooses, as a table with the columns of `state`. */
#define SQL_CHOSEN_STATES "(SELECT s.*, m.carried FROM " SQL_STATES " WHERE m.scan = ?1 AND " SQL_CHOSEN ")"

/* Binds a list for json_each(); or null, if there are no ids. */
void bind_ids(sqlite3_stmt *statement, int parameter, const int64_t *ids, size_t count);

/* A zeroed struct with `database` and `scan` set chooses all. With no scan, it is for filter_chooses(), and
 * takes no folder. */
struct filter {
    struct database *database;
    int64_t scan;
    unsigned statuses;   /* a bit for each */
    struct buffer kinds; /* these three hold ids, each an int64_t */
    struct buffer rules;
    struct buffer folders;
    struct string_list rule_names;
    struct buffer wording; /* for headings, as in "--status invalid --folder a"; left to the caller */
};

/* Each adds one value, and returns false if it is no status; matches no type that the scan holds; is no rule
 * of this program or of the database; or is no folder in which the scan has files. */
bool filter_add_status(struct filter *filter, const char *name);
bool filter_add_type(struct filter *filter, const char *pattern);
bool filter_add_rule(struct filter *filter, const char *name);
bool filter_add_folder(struct filter *filter, const char *path);

void filter_free(struct filter *filter);

/* Starts a query in which ?1 is the scan, ?2 is `limit` if it has one, and the filter is bound. The filter
 * must stay as it is until the query has ended. */
struct query filter_query(const struct filter *filter, struct database *database, const char *sql,
                          int64_t scan, int64_t limit);

bool filter_chooses(const struct filter *filter, int64_t state);
bool filter_has_rules(const struct filter *filter);
bool filter_names_rule(const struct filter *filter, const struct rule *rule);

/* As stored_each(), for the chosen files. */
void filter_each(const struct filter *filter, struct database *database, int64_t scan,
                 bool (*visit)(void *self, const struct record *record), void *self);

#endif
