/* How much of the scan's collection has been verified, and how long ago. */
#include "report/export/html/page.h"

#include "report/store/ledger/standing.h"

static const char template[] = {
#include "report/export/html/fixity.html.inc"
};

static void write_fixity(struct page *page)
{
    struct fixity_summary summary = fixity_summarize(page->database, page->news.collection);
    PUT(page, "fixity", NUMBER("files", summary.files));
    for (size_t period = 0; period < FIXITY_PERIODS; period++) {
        PUT(page, "fixity-period", NUMBER("days", fixity_periods[period]),
            NUMBER("files", summary.verified[period]), NUMBER("share", fixity_share(&summary, period)));
    }
    PUT(page, "fixity-end", NUMBER("never", summary.never_verified), NUMBER("checked", summary.oldest_check),
        DATE("oldest", summary.oldest_check));
    FILL(page, &page->glance, "fixity-glance", NUMBER("days", fixity_periods[0]),
         NUMBER("share", fixity_share(&summary, 0)));
}

const struct section fixity_section = {template, 0, write_fixity};
