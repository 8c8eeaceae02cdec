/* A capped list of files: it counts all that it is given, and keeps the first few. */
#ifndef ASSAY_REPORT_EXPORT_HTML_CAPPED_LIST_H
#define ASSAY_REPORT_EXPORT_HTML_CAPPED_LIST_H

#include "report/export/html/page.h"

#define LISTING_ROWS 1000

struct listed {
    int64_t state;
    int64_t earlier; /* the same file at its last read before, or 0 */
};

struct capped_list {
    size_t limit;
    uint64_t total;
    struct buffer kept;
    int64_t latest; /* the state that was added last */
};

/* Appends the markup of a row's last cell. */
typedef void describe_file(struct page *page, struct buffer *cell, const struct record *record,
                           int64_t earlier, const void *subject);

void capped_list_add(struct capped_list *list, struct listed file);

/* Does nothing if that file was the last to be added. */
void capped_list_add_once(struct capped_list *list, int64_t state);

/* Adds each file, once, to the lists of the rules that it has findings of. `by_rule` maps the database's
 * ids of rules to pointers to lists. */
void capped_list_add_findings(struct page *page, const struct map *by_rule);

/* The same for one list, and the rules that a list names, separated by spaces. */
void capped_list_add_rules(struct page *page, struct capped_list *list, const char *rules);

/* Puts what is kept in the order of its paths, and returns it. */
const struct listed *capped_list_sort(struct page *page, struct capped_list *list, size_t *count);

/* Lists that share a section each get bytes in proportion to their weight. `*weights` starts as the sum of
 * them all. Returns where this one is to end. */
size_t capped_list_weight(const struct capped_list *list);
size_t capped_list_end(const struct page *page, const struct capped_list *list, size_t *weights);

/* Writes a table that stops at `end`, and returns how many files it leaves out. */
uint64_t capped_list_put(struct page *page, struct capped_list *list, size_t end, const char *heading,
                         describe_file *describe, const void *subject);

#endif
