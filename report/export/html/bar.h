/* A tally drawn as a bar, with a pattern for each status. */
#ifndef ASSAY_REPORT_EXPORT_HTML_BAR_H
#define ASSAY_REPORT_EXPORT_HTML_BAR_H

#include "report/export/html/page.h"

extern const enum status statuses_worst_first[STATUS_COUNT];

/* Higher for a worse status. */
unsigned status_gravity(enum status status);

/* Replaces the content of `bar`, and returns it. A tally of `scale` files takes the whole width. */
struct span bar_draw(struct page *page, struct buffer *bar, const struct tally *tally, uint64_t scale);

#endif
