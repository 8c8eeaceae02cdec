/* What the scan found changed, as the ledger has it. */
#include "report/export/html/capped_list.h"

#include "report/compare/diff/change.h"
#include "report/store/scans.h"
#include "report/store/states.h"

static const char template[] = {
#include "report/export/html/changes.html.inc"
};

struct change_subject {
    enum change_kind kind;
    struct loader *loader; /* of the earlier records */
};

static void describe(struct page *page, struct buffer *cell, const struct record *record, int64_t earlier,
                     const void *self)
{
    const struct change_subject *subject = self;
    const struct record *old = earlier ? loader_get(subject->loader, earlier) : NULL;
    if (subject->kind == CHANGE_UNREADABLE) {
        FILL(page, cell, "change-unread",
             STRING("message", !old && record->finding_count ? record->findings[0].message : ""));
    } else if (!old) {
        FILL(page, cell, "change-alone", STRING("mime", record->kind.mime));
    } else if (record_is_listed(old) && subject->kind != CHANGE_MOVED) {
        FILL(page, cell, "change-listed");
    } else {
        struct buffer path = {0};
        record_add_path(&path, old);
        FILL(page, cell, "change-pair", NUMBER("moved", subject->kind == CHANGE_MOVED),
             TEXT("path", buffer_span(&path)), NUMBER("resized", old->size != record->size),
             NUMBER("size", old->size), STATUS(page, "status", old->status),
             STRING("mime", strcmp(old->kind.mime, record->kind.mime) == 0 ? "" : old->kind.mime));
        buffer_free(&path);
    }
}

static void put_lists(struct page *page, struct capped_list lists[CHANGE_NONE])
{
    size_t weights = 0;
    for (enum change_kind kind = 0; kind < CHANGE_NONE; kind++) {
        weights += lists[kind].total ? capped_list_weight(&lists[kind]) : 0;
    }
    struct loader loader;
    loader_init(&loader, page->database);
    for (enum change_kind kind = 0; kind < CHANGE_NONE; kind++) {
        struct capped_list *files = &lists[kind];
        if (files->total) {
            size_t end = capped_list_end(page, files, &weights);
            PUT(page, "change", STRING("kind", change_name(kind)), NUMBER("grave", kind <= CHANGE_REMOVED),
                MARKUP("label", page_words(page, "label", change_name(kind))),
                MARKUP("meaning", page_words(page, "change", change_name(kind))),
                NUMBER("files", files->total));
            uint64_t rest = capped_list_put(page, files, end, "details", describe,
                                            &(struct change_subject){kind, &loader});
            PUT(page, "change-end", NUMBER("rest", rest), NUMBER("earlier", page->news.earlier));
        }
        buffer_free(&files->kept);
    }
    loader_free(&loader);
}

static struct capped_list list_changes(struct page *page, enum change_kind kind)
{
    struct capped_list list = {.limit = LISTING_ROWS};
    uint64_t total = page->news.events[change_event(kind)];
    struct query events =
        news_of_kind(page->database, &page->news, change_event(kind), total ? LISTING_ROWS : 0);
    for (int64_t old = 0, new = 0; states_next_pair(&events, &old, &new);) {
        /* A row that stands for a file's absence, or gives the reason why it was not read, shows nothing of
         * before. */
        bool shows_old = kind == CHANGE_UNREADABLE ? !new : new != 0;
        capped_list_add(&list, (struct listed){new ? new : old, shows_old ? old : 0});
    }
    list.total = total;
    return list;
}

static void write_changes(struct page *page)
{
    const struct scan_news *news = &page->news;
    if (!news->has_past) {
        PUT(page, "changes-none");
        FILL(page, &page->glance, "changes-none-glance");
        return;
    }
    struct capped_list lists[CHANGE_NONE];
    uint64_t total = 0;
    for (enum change_kind kind = 0; kind < CHANGE_NONE; kind++) {
        lists[kind] = list_changes(page, kind);
        total += lists[kind].total;
    }
    struct scan_facts scan = scan_facts(page->database, page->scan);
    PUT(page, "changes", NUMBER("earlier", news->earlier), DATE("started", news->earlier_started),
        NUMBER("changes", total), NUMBER("verified", news->verified),
        NUMBER("failed", news->events[EVENT_FAILED]), NUMBER("alarms", page->alarms.all),
        NUMBER("partial", scan.is_selection || scan.shard[0] || !scan.is_complete));
    put_lists(page, lists);
    PUT(page, "changes-end");
    FILL(page, &page->glance, "changes-glance", NUMBER("changes", total),
         NUMBER("corrupted", news->events[EVENT_CORRUPTED]), NUMBER("removed", news->events[EVENT_REMOVED]));
}

const struct section changes_section = {template, 900 * KIB, write_changes};
