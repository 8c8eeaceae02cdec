/* The top of the page: the state of the collection in a sentence, and what the scan may have missed. */
#include "report/export/html/bar.h"

#include "report/store/packed.h"
#include "report/store/runs.h"
#include "report/store/scans.h"

static const char template[] = {
#include "report/export/html/summary.html.inc"
};

struct clause {
    const char *part;
    uint64_t files;
};

/* Joins those that have files, as "a, b and c". */
static struct span join(struct page *page, struct buffer *text, const struct clause *clauses, size_t count)
{
    size_t left = 0;
    for (size_t index = 0; index < count; index++) {
        left += clauses[index].files > 0;
    }
    for (size_t index = 0; index < count; index++) {
        if (clauses[index].files) {
            FILL(page, text, clauses[index].part, NUMBER("files", clauses[index].files));
            left--;
            if (left) {
                buffer_add_string(text, left > 1 ? ", " : " and ");
            }
        }
    }
    return buffer_span(text);
}

static void put_sentence(struct page *page, bool is_partial)
{
    const uint64_t *files = page->all.files;
    const uint64_t *losses = page->losses.files;
    const struct clause clauses[] = {
        {"clause-lost", losses[GRAVITY_LOST]},
        {"clause-corrupted", page->news.events[EVENT_CORRUPTED]},
        {"clause-perhaps-lost", losses[GRAVITY_PERHAPS_LOST]},
        {"clause-error", losses[GRAVITY_FAILURE]},
        {"clause-intact", losses[GRAVITY_INTACT]},
        {"clause-policy", scan_policy_failures(page->database, page->scan)},
    };
    struct buffer news = {0};
    join(page, &news, clauses, COUNT_OF(clauses));
    uint64_t all = tally_files(&page->all);
    const char *part = "sentence-good";
    if (news.size) {
        part = "sentence-bad";
    } else if (page->alarms.all || page->other_alarms) {
        part = "sentence-alarmed";
    } else if (all == 0) {
        part = "sentence-empty";
    } else if (all == files[STATUS_UNCHECKED]) {
        part = "sentence-unchecked";
    }
    struct buffer sentence = {0};
    FILL(page, &sentence, part, MARKUP("news", buffer_span(&news)), NUMBER("files", all),
         NUMBER("checked", all - files[STATUS_UNCHECKED]), NUMBER("unchecked", files[STATUS_UNCHECKED]),
         NUMBER("partial", is_partial));
    uint64_t removed = page->news.events[EVENT_REMOVED];
    struct buffer kinds = {0};
    alarms_add_counts(&kinds, &page->alarms);
    PUT(page, "sentence", MARKUP("sentence", buffer_span(&sentence)), NUMBER("removed", removed),
        NUMBER("alarms", page->alarms.all), TEXT("kinds", buffer_span(&kinds)),
        NUMBER("others", page->other_alarms),
        NUMBER("bad", news.size || removed || page->alarms.all || page->other_alarms));
    buffer_free(&kinds);
    buffer_free(&news);
    buffer_free(&sentence);
}

static void put_statuses(struct page *page)
{
    struct buffer bar = {0};
    PUT(page, "statuses", MARKUP("bar", bar_draw(page, &bar, &page->all, tally_files(&page->all))));
    for (size_t place = 0; place < STATUS_COUNT; place++) {
        enum status status = statuses_worst_first[place];
        PUT(page, "statuses-row", STRING("name", status_name(status)), STATUS(page, "status", status),
            NUMBER("files", page->all.files[status]),
            MARKUP("meaning", page_words(page, "meaning", status_name(status))));
    }
    buffer_free(&bar);
}

static void write_summary(struct page *page)
{
    struct scan_facts scan = scan_facts(page->database, page->scan);
    PUT(page, "summary", TEXT("root", scan.root), DATE("started", scan.started),
        NUMBER("files", tally_files(&page->all)), NUMBER("bytes", page->all.bytes),
        NUMBER("unfinished", !scan.is_complete), STRING("shard", scan.shard),
        NUMBER("rolling", scan.is_rolling));
    put_sentence(page, !scan.is_complete || scan.shard[0] || scan.is_rolling);
    PUT(page, "caveats", NUMBER("carried", runs_count_carried(page->database, page->scan)),
        NUMBER("deep", scan.is_deep), NUMBER("members", packed_totals(page->database, page->scan).members),
        NUMBER("selection", scan.is_selection && !scan.is_rolling));
    put_statuses(page);
    PUT(page, "summary-end", MARKUP("glance", buffer_span(&page->glance)));
}

const struct section summary_section = {template, 0, write_summary};
