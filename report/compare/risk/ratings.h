/* An institution's own ratings of formats, by PRONOM id. A rating is any text: we neither order nor judge
 * them.
 */
#ifndef ASSAY_REPORT_COMPARE_RISK_RATINGS_H
#define ASSAY_REPORT_COMPARE_RISK_RATINGS_H

#include "report/store/filter.h"

#include <stdio.h>

struct rating {
    char *puid;
    char *rating;
    char *note;
    uint64_t line;
    char *format; /* these three are from ratings_count(); the name is NULL if there are no files */
    uint64_t files;
    uint64_t bytes;
};

/* A zeroed struct holds none. */
struct ratings {
    struct map by_puid; /* of `struct rating`, in the order of their lines */
    uint64_t files;     /* that they rate */
    struct buffer error;
};

/* Reads a CSV. `encoding` is a known one, or NULL. Returns false with `error` set. Free them in either case.
 */
bool ratings_read(struct ratings *ratings, FILE *stream, const char *encoding);
void ratings_free(struct ratings *ratings);

/* NULL if the id has no rating. `ratings` may be NULL. */
const struct rating *ratings_find(const struct ratings *ratings, const char *puid);

/* Counts the chosen files under their ratings. Call it once. */
void ratings_count(struct ratings *ratings, struct database *database, int64_t scan,
                   const struct filter *filter);

/* Those that have files, in the order of their lines. `*place` starts as 0. NULL past the last. */
const struct rating *ratings_next_in_use(const struct ratings *ratings, size_t *place);

/* The files of each rating, as "high: 12 files; low: 1 file". */
void ratings_add_totals(struct buffer *text, const struct ratings *ratings);

#endif
