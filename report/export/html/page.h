/* The HTML report while it is written. Each section has a .c file that gathers its facts, a .html file with
 * its markup and wording, and an allowance of bytes, so that the page's size is bounded whatever the scan
 * holds. */
#ifndef ASSAY_REPORT_EXPORT_HTML_PAGE_H
#define ASSAY_REPORT_EXPORT_HTML_PAGE_H

#include "report/export/html/template.h"
#include "report/record/tally.h"
#include "report/store/gravity.h"
#include "report/store/ledger/alarms.h"
#include "report/store/ledger/news.h"
#include "report/store/stored.h"

/* 100%, for {name:percent}. */
#define WHOLE_WIDTH 10000

struct page {
    struct database *database;
    int64_t scan;
    struct tally all;
    struct gravity_totals losses;
    const struct ratings *ratings; /* or NULL */
    struct loader loader;
    struct map parts;
    struct buffer text;
    size_t end;           /* of the present section's allowance, in `text` */
    struct buffer glance; /* each section's line for the summary */
    struct scan_news news;
    struct alarm_counts alarms; /* of the scan's collection, now */
    uint64_t other_alarms;      /* of the database's other collections */
};

struct section {
    const char *template;
    size_t allowance; /* one row may pass it */
    void (*write)(struct page *page);
};

extern const struct section alarms_section;
extern const struct section fixity_section;
extern const struct section problems_section;
extern const struct section risks_section;
extern const struct section changes_section;
extern const struct section timeline_section;
extern const struct section policies_section;
extern const struct section sequences_section;
extern const struct section mismatches_section;
extern const struct section duplicates_section;
extern const struct section charts_section;
extern const struct section tree_section;
extern const struct section provenance_section;
extern const struct section summary_section;

/* Appends a part. FILL and PUT take its name and then its values, and add {scan}. */
void page_fill(struct page *page, struct buffer *output, const char *part, const struct value *values);
#define FILL_WITH(page, output, part, ...) page_fill(page, output, part, (const struct value[]){__VA_ARGS__})
#define FILL(page, output, ...) FILL_WITH(page, output, __VA_ARGS__, NUMBER("scan", (page)->scan), {0})
#define PUT(page, ...) FILL(page, &(page)->text, __VA_ARGS__)

/* The markup of a part that takes no values and is named `prefix`-`name`. */
struct span page_words(struct page *page, const char *prefix, const char *name);
#define STATUS(page, key, status) MARKUP(key, page_words(page, "status", status_name(status)))

/* Such as "lost", in the names of parts and classes. */
const char *page_gravity_name(enum gravity gravity);

static inline bool page_is_full(const struct page *page)
{
    return page->text.size >= page->end;
}

/* As "5 March 2024, 14:03 UTC". */
struct span page_style(void);

/* A Content-Security-Policy allows our script and style by their digests, and nothing else. Appends one to
 * `text`, which it returns. */
struct span page_digest_of(struct buffer *text, struct span source);

struct page_date {
    char text[48];
};
struct page_date page_date(int64_t seconds);
#define DATE(key, seconds) STRING(key, page_date(seconds).text)

#endif
