#include "report/export/html/capped_list.h"

#include "report/export/html/bar.h"

#include <inttypes.h>

/* What stands round a list takes about as many bytes as so many rows. */
#define HEADING_WEIGHT 5

void capped_list_add(struct capped_list *listing, struct listed file)
{
    listing->latest = file.state;
    if (listing->total++ < listing->limit) {
        buffer_append(&listing->kept, span_of(&file, sizeof file));
    }
}

void capped_list_add_once(struct capped_list *listing, int64_t state)
{
    if (listing->latest != state) {
        capped_list_add(listing, (struct listed){state, 0});
    }
}

void capped_list_add_findings(struct page *page, const struct map *by_rule)
{
    sqlite3_stmt *row = DATABASE_QUERY(
        page->database,
        "SELECT f.state, f.rule FROM member m CROSS JOIN finding f ON f.state BETWEEN m.first AND m.last "
        "WHERE m.scan = ?1",
        page->scan);
    while (by_rule->count && database_step(page->database, row)) {
        int64_t state = sqlite3_column_int64(row, 0);
        int64_t rule = sqlite3_column_int64(row, 1);
        struct capped_list *const *listing = map_find(by_rule, span_of(&rule, sizeof rule));
        if (listing) {
            capped_list_add_once(*listing, state);
        }
    }
}

void capped_list_add_rules(struct page *page, struct capped_list *listing, const char *rules)
{
    struct map by_rule = {.value_size = sizeof(struct capped_list *)};
    sqlite3_stmt *row = DATABASE_QUERY(
        page->database,
        "SELECT r.id, r.name FROM rule_total t JOIN rule r ON r.id = t.rule WHERE t.scan = ?1", page->scan);
    while (database_step(page->database, row)) {
        int64_t rule = sqlite3_column_int64(row, 0);
        if (list_has_word(rules, column_bytes(row, 1))) {
            *(struct capped_list **)map_get(&by_rule, span_of(&rule, sizeof rule)) = listing;
        }
    }
    capped_list_add_findings(page, &by_rule);
    map_clear(&by_rule);
}

const struct listed *capped_list_sort(struct page *page, struct capped_list *listing, size_t *count)
{
    const struct listed *files = (const struct listed *)listing->kept.data;
    struct buffer states = {0};
    buffer_add_byte(&states, '[');
    for (size_t index = 0; index < listing->kept.size / sizeof *files; index++) {
        buffer_printf(&states, "%s%" PRId64, index ? "," : "", files[index].state);
    }
    buffer_add_byte(&states, ']');
    sqlite3_stmt *row = database_statement(
        page->database, "SELECT item.key FROM json_each(?1) item CROSS JOIN state s ON s.id = item.value "
                        "CROSS JOIN directory d ON d.id = s.directory ORDER BY d.path, s.name");
    bind_string(row, 1, buffer_string(&states));
    struct buffer sorted = {0};
    while (database_step(page->database, row)) {
        buffer_append(&sorted, span_of(&files[column_unsigned(row, 0)], sizeof *files));
    }
    buffer_free(&states);
    buffer_free(&listing->kept);
    listing->kept = sorted;
    *count = sorted.size / sizeof *files;
    return (const struct listed *)sorted.data;
}

size_t capped_list_weight(const struct capped_list *listing)
{
    return HEADING_WEIGHT + listing->kept.size / sizeof(struct listed);
}

size_t capped_list_end(const struct page *page, const struct capped_list *listing, size_t *weights)
{
    size_t weight = capped_list_weight(listing);
    size_t share = page_is_full(page) ? 0 : (page->end - page->text.size) * weight / *weights;
    *weights -= weight;
    return page->text.size + share;
}

uint64_t capped_list_put(struct page *page, struct capped_list *listing, size_t end, const char *heading,
                         describe_file *describe, const void *subject)
{
    size_t count = 0;
    const struct listed *files = capped_list_sort(page, listing, &count);
    struct buffer path = {0};
    struct buffer cell = {0};
    PUT(page, "files", MARKUP("heading", page_words(page, "heading", heading)));
    size_t shown = 0;
    for (; shown < count && (shown == 0 || page->text.size < end); shown++) {
        const struct record *record = loader_get(&page->loader, files[shown].state);
        if (!record) {
            break;
        }
        path.size = 0;
        cell.size = 0;
        record_add_path(&path, record);
        describe(page, &cell, record, files[shown].earlier, subject);
        PUT(page, "file", TEXT("path", buffer_span(&path)), STATUS(page, "status", record->status),
            NUMBER("gravity", status_gravity(record->status)), NUMBER("size", record->size),
            MARKUP("cell", buffer_span(&cell)));
    }
    PUT(page, "files-end");
    buffer_free(&path);
    buffer_free(&cell);
    return listing->total - shown;
}
