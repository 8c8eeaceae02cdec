/* What changed since the previous scan of the same root. */
#include "report/export/html/capped_list.h"

#include "report/compare/diff/matcher.h"
#include "report/store/scans.h"

static const char template[] = {
#include "report/export/html/changes.html.inc"
};

struct changes {
    struct capped_list lists[CHANGE_NONE];
    uint64_t uncovered; /* old files that the new scan did not look for */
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

static void put_lists(struct page *page, struct changes *changes, int64_t earlier)
{
    size_t weights = 0;
    for (enum change_kind kind = 0; kind < CHANGE_NONE; kind++) {
        weights += changes->lists[kind].total ? capped_list_weight(&changes->lists[kind]) : 0;
    }
    struct loader loader;
    loader_init(&loader, page->database);
    for (enum change_kind kind = 0; kind < CHANGE_NONE; kind++) {
        struct capped_list *files = &changes->lists[kind];
        if (files->total) {
            size_t end = capped_list_end(page, files, &weights);
            PUT(page, "change", STRING("kind", change_name(kind)), NUMBER("grave", kind <= CHANGE_REMOVED),
                MARKUP("label", page_words(page, "label", change_name(kind))),
                MARKUP("meaning", page_words(page, "change", change_name(kind))),
                NUMBER("files", files->total));
            uint64_t rest = capped_list_put(page, files, end, "details", describe,
                                            &(struct change_subject){kind, &loader});
            PUT(page, "change-end", NUMBER("rest", rest), NUMBER("earlier", earlier));
        }
        buffer_free(&files->kept);
    }
    loader_free(&loader);
}

static void list_match(void *self, const struct match *match)
{
    struct changes *changes = self;
    struct listed file = {match->new ? match->new : match->old, match->old};
    /* A row that stands for a file's absence, or gives the reason why it was not read, shows nothing of
     * before. */
    if (match->kind == CHANGE_REMOVED || (match->kind == CHANGE_UNREADABLE && match->new)) {
        file.earlier = 0;
    }
    capped_list_add(&changes->lists[match->kind], file);
}

static void find_changes(struct page *page, int64_t earlier, struct changes *changes)
{
    for (enum change_kind kind = 0; kind < CHANGE_NONE; kind++) {
        changes->lists[kind].limit = LISTING_ROWS;
    }
    struct side old;
    struct side new;
    side_open(&old, page->database, earlier);
    side_open(&new, page->database, page->scan);
    struct matcher matcher = {&old, &new, FILES_IN_A_PART, list_match, changes, 0};
    matcher_run(&matcher);
    changes->uncovered = matcher.uncovered;
    side_free(&old);
    side_free(&new);
}

static void write_changes(struct page *page)
{
    int64_t earlier = scan_before(page->database, page->scan);
    if (!earlier) {
        PUT(page, "changes-none");
        FILL(page, &page->glance, "changes-none-glance");
        return;
    }
    struct changes changes = {0};
    find_changes(page, earlier, &changes);
    uint64_t total = 0;
    for (enum change_kind kind = 0; kind < CHANGE_NONE; kind++) {
        total += changes.lists[kind].total;
    }
    page->corrupted = changes.lists[CHANGE_CORRUPTED].total;
    page->removed = changes.lists[CHANGE_REMOVED].total;
    struct scan_facts old = scan_facts(page->database, earlier);
    PUT(page, "changes", NUMBER("earlier", earlier), DATE("started", old.started),
        NUMBER("unfinished", !old.is_complete), NUMBER("changes", total),
        NUMBER("uncovered", changes.uncovered));
    put_lists(page, &changes, earlier);
    PUT(page, "changes-end");
    FILL(page, &page->glance, "changes-glance", NUMBER("changes", total),
         NUMBER("corrupted", page->corrupted), NUMBER("removed", page->removed));
}

const struct section changes_section = {template, 900 * KIB, write_changes};
