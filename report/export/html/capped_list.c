#include "report/export/html/capped_list.h"

#include "report/export/html/bar.h"
#include "report/store/states.h"
#include "report/store/totals.h"

#include <stdlib.h>

/* What stands round a list takes about as many bytes as so many rows. */
#define HEADING_WEIGHT 5

void capped_list_add(struct capped_list *list, struct listed file)
{
    list->latest = file.state;
    if (list->total++ < list->limit) {
        buffer_append(&list->kept, span_of(&file, sizeof file));
    }
}

void capped_list_add_once(struct capped_list *list, int64_t state)
{
    if (list->latest != state) {
        capped_list_add(list, (struct listed){state, 0});
    }
}

void capped_list_add_findings(struct page *page, const struct map *by_rule)
{
    struct query findings = states_with_findings(page->database, page->scan);
    for (int64_t state = 0, rule = 0; by_rule->count && states_next_pair(&findings, &state, &rule);) {
        struct capped_list *const *list = map_find(by_rule, span_of(&rule, sizeof rule));
        if (list) {
            capped_list_add_once(*list, state);
        }
    }
}

void capped_list_add_rules(struct page *page, struct capped_list *list, const char *rules)
{
    struct map by_rule = {.value_size = sizeof(struct capped_list *)};
    struct query totals = totals_by_rule(page->database, page->scan);
    for (struct rule_total rule; totals_next_rule(&totals, &rule);) {
        if (list_has_word(rules, span_of_string(rule.name))) {
            *(struct capped_list **)map_get(&by_rule, span_of(&rule.id, sizeof rule.id)) = list;
        }
    }
    capped_list_add_findings(page, &by_rule);
    map_clear(&by_rule);
}

const struct listed *capped_list_sort(struct page *page, struct capped_list *list, size_t *count)
{
    const struct listed *files = (const struct listed *)list->kept.data;
    size_t kept = list->kept.size / sizeof *files;
    int64_t *states = must_allocate((kept + 1) * sizeof *states);
    for (size_t index = 0; index < kept; index++) {
        states[index] = files[index].state;
    }
    struct query by_path = states_by_path(page->database, states, kept);
    struct buffer sorted = {0};
    for (int64_t state = 0, index = 0; states_next_pair(&by_path, &state, &index);) {
        buffer_append(&sorted, span_of(&files[index], sizeof *files));
    }
    free(states);
    buffer_free(&list->kept);
    list->kept = sorted;
    *count = sorted.size / sizeof *files;
    return (const struct listed *)sorted.data;
}

size_t capped_list_weight(const struct capped_list *list)
{
    return HEADING_WEIGHT + list->kept.size / sizeof(struct listed);
}

size_t capped_list_end(const struct page *page, const struct capped_list *list, size_t *weights)
{
    size_t weight = capped_list_weight(list);
    size_t share = page_is_full(page) ? 0 : (page->end - page->text.size) * weight / *weights;
    *weights -= weight;
    return page->text.size + share;
}

uint64_t capped_list_put(struct page *page, struct capped_list *list, size_t end, const char *heading,
                         describe_file *describe, const void *subject)
{
    size_t count = 0;
    const struct listed *files = capped_list_sort(page, list, &count);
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
        /* Of a file with an error, what matters is whether it has lost content. */
        enum gravity gravity = record_gravity(record);
        bool has_error = gravity < GRAVITY_WARNING;
        const char *label = has_error ? page_gravity_name(gravity) : status_name(record->status);
        unsigned rank = has_error ? STATUS_COUNT + GRAVITY_WARNING - gravity : status_gravity(record->status);
        PUT(page, "file", TEXT("path", buffer_span(&path)),
            MARKUP("status", page_words(page, "status", label)), NUMBER("gravity", rank),
            NUMBER("size", record->size), MARKUP("cell", buffer_span(&cell)));
    }
    PUT(page, "files-end");
    buffer_free(&path);
    buffer_free(&cell);
    return list->total - shown;
}
