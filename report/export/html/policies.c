/* How the files fared under each policy, and which of its requirements they do not meet. A requirement is a
 * child of the policy's root. */
#include "report/export/html/capped_list.h"

#include "report/compare/policy/node.h"
#include "report/record/json_members.h"
#include "report/store/scans.h"
#include "report/store/states.h"

#include <stdlib.h>

#define POLICY_LIMIT 100
#define REQUIREMENT_LIMIT 500
#define REQUIREMENT_ROWS 500
#define REASON_LIMIT 3
#define DEPTH_LIMIT 32

static const char template[] = {
#include "report/export/html/policies.html.inc"
};

static const char *const outcome_names[OUTCOME_COUNT] = {"pass", "info", "warn", "fail"};

struct requirement {
    struct span policy; /* both names are JSON, and lie in the map's key */
    struct span name;
    enum outcome outcome;
    struct capped_list files;
};

struct results {
    struct map policies; /* files by outcome, by the policy's name */
    struct map requirements;
    bool is_cut; /* there were more of either than the limits allow */
    uint64_t judged;
    struct buffer key;
    /* What each file with the present outcomes adds to: pointers to counts, and to listings. */
    struct buffer counts;
    struct buffer listings;
};

struct node {
    struct span json;
    struct span name;
    struct span rules;
    enum outcome outcome;
};

static bool next_node(struct span *nodes, struct node *node)
{
    *node = (struct node){.name = SPAN(""), .rules = SPAN("")};
    if (!json_next_item(nodes, &node->json)) {
        return false;
    }
    struct span members = node->json;
    struct span name;
    for (struct span value; json_next_member(&members, &name, &value);) {
        if (span_equals(name, SPAN("name"))) {
            node->name = value;
        } else if (span_equals(name, SPAN("rules"))) {
            node->rules = value;
        } else if (span_equals(name, SPAN("outcome"))) {
            while (node->outcome < OUTCOME_FAIL &&
                   !span_starts_with(span_from(value, 1), span_of_string(outcome_names[node->outcome]))) {
                node->outcome++;
            }
        }
    }
    return true;
}

/* A policy that has no rules to show, as on a file that could not be read, is its own requirement. */
static struct span requirements_of(const struct node *policy, struct buffer *storage)
{
    if (policy->rules.size) {
        return policy->rules;
    }
    storage->size = 0;
    buffer_add_byte(storage, '[');
    buffer_append(storage, policy->json);
    return buffer_span(storage);
}

static void *get_within(struct results *results, struct map *map, struct span key, size_t limit)
{
    void *value = map->count < limit ? map_get(map, key) : map_find(map, key);
    results->is_cut |= !value;
    return value;
}

static void note_requirement(struct results *results, const struct node *policy, const struct node *rule)
{
    enum outcome outcome = rule->outcome < policy->outcome ? rule->outcome : policy->outcome;
    results->key.size = 0;
    buffer_append(&results->key, policy->name);
    buffer_append(&results->key, rule->name);
    buffer_add_byte(&results->key, (uint8_t)outcome);
    struct map *all = &results->requirements;
    struct requirement *requirement = get_within(results, all, buffer_span(&results->key), REQUIREMENT_LIMIT);
    if (!requirement) {
        return;
    }
    if (!requirement->files.limit) {
        struct span key = map_key_at(all, all->count - 1);
        *requirement = (struct requirement){span_first(key, policy->name.size),
                                            span_first(span_from(key, policy->name.size), rule->name.size),
                                            outcome,
                                            {.limit = REQUIREMENT_ROWS}};
    }
    struct capped_list *files = &requirement->files;
    buffer_append(&results->listings, span_of(&files, sizeof(struct capped_list *)));
}

static void read_outcomes(struct results *results, struct span policies)
{
    struct buffer storage = {0};
    results->counts.size = 0;
    results->listings.size = 0;
    for (struct node policy; next_node(&policies, &policy);) {
        uint64_t *counts = get_within(results, &results->policies, policy.name, POLICY_LIMIT);
        if (counts) {
            counts += policy.outcome;
            buffer_append(&results->counts, span_of(&counts, sizeof(uint64_t *)));
        }
        struct span rules = policy.outcome == OUTCOME_PASS ? SPAN("") : requirements_of(&policy, &storage);
        for (struct node rule; next_node(&rules, &rule);) {
            if (rule.outcome != OUTCOME_PASS) {
                note_requirement(results, &policy, &rule);
            }
        }
    }
    buffer_free(&storage);
}

static void count_file(struct results *results, int64_t state)
{
    results->judged++;
    for (size_t index = 0; index < results->counts.size / sizeof(uint64_t *); index++) {
        ++*((uint64_t **)results->counts.data)[index];
    }
    for (size_t index = 0; index < results->listings.size / sizeof(struct capped_list *); index++) {
        capped_list_add_once(((struct capped_list **)results->listings.data)[index], state);
    }
}

/* Files with the same outcomes share a document, which is read once. */
static void gather(struct page *page, struct results *results)
{
    struct query files = states_with_policies(page->database, page->scan);
    for (int64_t state = 0, document = 0, last = 0; states_next_pair(&files, &state, &document);
         last = document) {
        if (document != last) {
            read_outcomes(results, states_document(page->database, document));
        }
        count_file(results, state);
    }
}

static struct span plain(struct buffer *text, struct span json)
{
    text->size = 0;
    json_add_plain(text, span_equals(json, SPAN("null")) ? SPAN("") : json);
    return buffer_span(text);
}

static void add_reason(struct page *page, struct buffer *cell, struct span rule)
{
    static const char *const names[] = {"field", "operator", "expected", "actual", "reason"};
    struct buffer texts[COUNT_OF(names)] = {0};
    struct value values[COUNT_OF(names) + 1] = {0};
    for (size_t index = 0; index < COUNT_OF(names); index++) {
        values[index] = TEXT(names[index], plain(&texts[index], json_member(rule, names[index])));
    }
    page_fill(page, cell, "reason", values);
    for (size_t index = 0; index < COUNT_OF(names); index++) {
        buffer_free(&texts[index]);
    }
}

/* Returns `count` and the number of single rules that are not met. */
static size_t add_reasons(struct page *page, struct buffer *cell, const struct node *node, size_t count,
                          size_t depth)
{
    if (!node->rules.size && count < REASON_LIMIT) {
        add_reason(page, cell, node->json);
    }
    count += !node->rules.size;
    struct span rules = node->rules;
    for (struct node rule; depth < DEPTH_LIMIT && next_node(&rules, &rule);) {
        count = rule.outcome == OUTCOME_PASS ? count : add_reasons(page, cell, &rule, count, depth + 1);
    }
    return count;
}

static void describe(struct page *page, struct buffer *cell, const struct record *record, int64_t earlier,
                     const void *subject)
{
    (void)earlier;
    const struct requirement *requirement = subject;
    struct buffer storage = {0};
    struct span policies = record->policies;
    size_t count = 0;
    for (struct node policy; next_node(&policies, &policy);) {
        struct span rules =
            span_equals(policy.name, requirement->policy) ? requirements_of(&policy, &storage) : SPAN("");
        for (struct node rule; next_node(&rules, &rule);) {
            if (rule.outcome != OUTCOME_PASS && span_equals(rule.name, requirement->name)) {
                count = add_reasons(page, cell, &rule, count, 0);
            }
        }
    }
    if (count > REASON_LIMIT) {
        FILL(page, cell, "messages-rest", NUMBER("rest", count - REASON_LIMIT));
    }
    buffer_free(&storage);
}

static int by_gravity(const void *left_item, const void *right_item)
{
    const struct requirement *left = left_item;
    const struct requirement *right = right_item;
    int order = (int)right->outcome - (int)left->outcome;
    order =
        order ? order : (left->files.total < right->files.total) - (left->files.total > right->files.total);
    order = order ? order : span_compare(left->policy, right->policy);
    return order ? order : span_compare(left->name, right->name);
}

static void put_requirement(struct page *page, struct requirement *requirement, size_t end)
{
    struct buffer policy = {0};
    struct buffer name = {0};
    PUT(page, "requirement", TEXT("policy", plain(&policy, requirement->policy)),
        TEXT("name", plain(&name, requirement->name)), NUMBER("files", requirement->files.total),
        MARKUP("label", page_words(page, "outcome", outcome_names[requirement->outcome])));
    uint64_t rest = capped_list_put(page, &requirement->files, end, "found", describe, requirement);
    PUT(page, "requirement-end", NUMBER("rest", rest), NUMBER("fails", requirement->outcome == OUTCOME_FAIL));
    buffer_free(&policy);
    buffer_free(&name);
}

static void put_requirements(struct page *page, struct results *results)
{
    size_t count = results->requirements.count;
    struct requirement *sorted = must_allocate((count + 1) * sizeof *sorted);
    size_t weights = 0;
    for (size_t index = 0; index < count; index++) {
        sorted[index] = *(const struct requirement *)map_value_at(&results->requirements, index);
        weights += capped_list_weight(&sorted[index].files);
    }
    qsort(sorted, count, sizeof *sorted, by_gravity);
    PUT(page, "requirements", NUMBER("count", count));
    for (size_t index = 0; index < count; index++) {
        if (page_is_full(page)) {
            results->is_cut = true;
        } else {
            put_requirement(page, &sorted[index], capped_list_end(page, &sorted[index].files, &weights));
        }
        buffer_free(&sorted[index].files.kept);
    }
    free(sorted);
}

static void put_results(struct page *page, struct results *results)
{
    PUT(page, "policies", NUMBER("judged", results->judged));
    struct buffer name = {0};
    for (size_t index = 0; index < results->policies.count && !page_is_full(page); index++) {
        const uint64_t *counts = map_value_at(&results->policies, index);
        PUT(page, "policy", TEXT("name", plain(&name, map_key_at(&results->policies, index))),
            NUMBER("fail", counts[OUTCOME_FAIL]), NUMBER("warn", counts[OUTCOME_WARN]),
            NUMBER("info", counts[OUTCOME_INFO]), NUMBER("pass", counts[OUTCOME_PASS]));
    }
    buffer_free(&name);
    results->is_cut |= page_is_full(page);
    put_requirements(page, results);
    PUT(page, "policies-end", NUMBER("cut", results->is_cut));
}

static void write_policies(struct page *page)
{
    struct results results = {.policies.value_size = OUTCOME_COUNT * sizeof(uint64_t),
                              .requirements.value_size = sizeof(struct requirement)};
    gather(page, &results);
    if (results.judged) {
        put_results(page, &results);
    } else {
        PUT(page, "policies-none");
    }
    FILL(page, &page->glance, "policies-glance", NUMBER("judged", results.judged),
         NUMBER("failures", scan_policy_failures(page->database, page->scan)));
    map_clear(&results.policies);
    map_clear(&results.requirements);
    buffer_free(&results.key);
    buffer_free(&results.counts);
    buffer_free(&results.listings);
}

const struct section policies_section = {template, 700 * KIB, write_policies};
