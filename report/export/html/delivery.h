/* The results of a verification as a page that can be sent to whoever made the delivery. */
#ifndef ASSAY_REPORT_EXPORT_HTML_DELIVERY_H
#define ASSAY_REPORT_EXPORT_HTML_DELIVERY_H

#include "report/compare/manifest/results.h"

struct delivery_facts {
    struct span name;
    int64_t checked_at; /* seconds since 1970 */
    uint64_t listed;
    uint64_t matched;
    uint64_t unchecked;
    uint64_t excluded;
    bool has_policies;
    bool is_deep;
};

void delivery_page_write(struct results *results, const struct delivery_facts *facts, FILE *stream);

#endif
