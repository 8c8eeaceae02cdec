/* What may keep sound files from being used later, and the institution's own ratings. */
#include "report/export/html/capped_list.h"

#include "report/compare/risk/ratings.h"
#include "report/compare/risk/risks.h"

#define FILES_OF_A_RISK 500
#define RATINGS_ALLOWANCE (100 * KIB)

static const char template[] = {
#include "report/export/html/risks.html.inc"
};

/* Misnamed files have a section of their own. */
static void keep_state(void *self, enum risk risk, int64_t state)
{
    struct capped_list *lists = self;
    lists[risk].limit = risk == RISK_MISNAMED ? 0 : FILES_OF_A_RISK;
    capped_list_add(&lists[risk], (struct listed){state, 0});
}

static void describe(struct page *page, struct buffer *cell, const struct record *record, int64_t earlier,
                     const void *risk)
{
    (void)earlier;
    struct buffer text = {0};
    FILL(page, cell, "message", TEXT("message", risk_evidence(&text, record, *(const enum risk *)risk)));
    buffer_free(&text);
}

static void put_risks(struct page *page, const struct risk_totals *totals, struct capped_list *lists)
{
    size_t weights = 0;
    for (enum risk risk = 0; risk < RISK_COUNT; risk++) {
        weights += lists[risk].total ? capped_list_weight(&lists[risk]) : 0;
    }
    for (enum risk risk = 0; risk < RISK_COUNT; risk++) {
        const struct risk_description *about = &risk_descriptions[risk];
        struct capped_list *list = &lists[risk];
        if (list->total == 0) {
            continue;
        }
        size_t end = capped_list_end(page, list, &weights);
        PUT(page, "risk", STRING("title", about->title), STRING("danger", about->danger),
            STRING("advice", about->advice), NUMBER("files", list->total),
            NUMBER("bytes", totals->bytes[risk]));
        uint64_t rest = list->limit ? capped_list_put(page, list, end, "found", describe, &risk) : 0;
        PUT(page, "risk-end", NUMBER("rest", rest), NUMBER("listed", list->limit));
        buffer_free(&list->kept);
    }
}

static void put_ratings(struct page *page, const struct ratings *ratings)
{
    struct buffer totals = {0};
    ratings_add_totals(&totals, ratings);
    PUT(page, "ratings", NUMBER("files", ratings->files), TEXT("totals", buffer_span(&totals)));
    buffer_free(&totals);
    uint64_t rest = 0;
    size_t place = 0;
    for (const struct rating *rating; (rating = ratings_next_in_use(ratings, &place));) {
        if (page_is_full(page)) {
            rest++;
        } else {
            PUT(page, "rating", STRING("rating", rating->rating), STRING("puid", rating->puid),
                STRING("format", rating->format), NUMBER("files", rating->files),
                NUMBER("bytes", rating->bytes), STRING("note", rating->note));
        }
    }
    PUT(page, "ratings-end", NUMBER("files", ratings->files), NUMBER("rest", rest));
}

static void write_risks(struct page *page)
{
    struct capped_list lists[RISK_COUNT] = {0};
    struct risk_totals totals = risks_count(page->database, page->scan, NULL, keep_state, lists);
    PUT(page, "risks", NUMBER("files", totals.files_at_risk));
    page->end -= RATINGS_ALLOWANCE;
    put_risks(page, &totals, lists);
    page->end += RATINGS_ALLOWANCE;
    PUT(page, "risks-end");
    if (page->ratings) {
        put_ratings(page, page->ratings);
    }
    PUT(page, "section-end");
    FILL(page, &page->glance, "risks-glance", NUMBER("files", totals.files_at_risk));
}

const struct section risks_section = {template, 600 * KIB, write_risks};
