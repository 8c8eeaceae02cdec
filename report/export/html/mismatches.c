/* Files whose extension names another format than they have. */
#include "report/export/html/capped_list.h"

#include "parsers/core/file/rules.h"

static const char template[] = {
#include "report/export/html/mismatches.html.inc"
};

static void describe(struct page *page, struct buffer *cell, const struct record *record, int64_t earlier,
                     const void *subject)
{
    (void)earlier;
    (void)subject;
    FILL(page, cell, "content", STRING("format", record->kind.format), STRING("mime", record->kind.mime));
}

static void write_mismatches(struct page *page)
{
    const struct rule *rule = &file_rules[FILE_EXTENSION_MISMATCH];
    struct capped_list files = {.limit = LISTING_ROWS};
    capped_list_add_rules(page, &files, rule->id);
    PUT(page, "mismatches", NUMBER("files", files.total), STRING("advice", rule->advice));
    uint64_t rest = files.total ? capped_list_put(page, &files, page->end, "content", describe, NULL) : 0;
    PUT(page, "mismatches-end", NUMBER("rest", rest));
    FILL(page, &page->glance, "mismatches-glance", NUMBER("files", files.total));
    buffer_free(&files.kept);
}

const struct section mismatches_section = {template, 300 * KIB, write_mismatches};
