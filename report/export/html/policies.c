/* How the files fared under each policy, and which of its requirements they do not meet. A requirement is a
 * child of the policy's root. */
#include "report/export/html/capped_list.h"

#include "report/record/policy_outcome.h"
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

struct requirement {
    struct span policy; /* both names are JSON, and lie in the map's key */
    struct span name;
    enum outcome outcome;
    struct capped_list files;
};

struct policy_totals {
    struct map policies; /* files by outcome, by the policy's name */
    struct map requirements;
    bool is_cut; /* there were more of either than the limits allow */
    uint64_t judged;
    struct buffer key;
    /* What each file with the present outcomes adds to: pointers to counts, and to lists. */
    struct buffer counts;
    struct buffer lists;
};

/* A policy that has no rules to show, as on a file that could not be read, is its own requirement. */
struct requirement_cursor {
    const struct policy_outcome *alone;
    struct value_cursor rules;
};

static struct requirement_cursor requirements_of(const struct policy_outcome *policy)
{
    return (struct requirement_cursor){value_exists(policy->rules) ? NULL : policy,
                                       value_items(policy->rules)};
}

static bool next_unmet(struct requirement_cursor *cursor, struct policy_outcome *rule)
{
    if (cursor->alone) {
        *rule = *cursor->alone;
        cursor->alone = NULL;
        return rule->outcome != OUTCOME_PASS;
    }
    while (policy_outcome_next(&cursor->rules, rule)) {
        if (rule->outcome != OUTCOME_PASS) {
            return true;
        }
    }
    return false;
}

/* A name as it is stored, which serves as a key. */
static struct span key_of(const struct policy_outcome *outcome)
{
    return outcome->name.json.size ? outcome->name.json : SPAN("");
}

static void *get_within(struct policy_totals *totals, struct map *map, struct span key, size_t limit)
{
    void *value = map->count < limit ? map_get(map, key) : map_find(map, key);
    totals->is_cut |= !value;
    return value;
}

static void note_requirement(struct policy_totals *totals, const struct policy_outcome *policy,
                             const struct policy_outcome *rule)
{
    enum outcome outcome = rule->outcome < policy->outcome ? rule->outcome : policy->outcome;
    totals->key.size = 0;
    buffer_append(&totals->key, key_of(policy));
    buffer_append(&totals->key, key_of(rule));
    buffer_add_byte(&totals->key, (uint8_t)outcome);
    struct map *all = &totals->requirements;
    struct requirement *requirement = get_within(totals, all, buffer_span(&totals->key), REQUIREMENT_LIMIT);
    if (!requirement) {
        return;
    }
    if (!requirement->files.limit) {
        struct span key = map_key_at(all, all->count - 1);
        *requirement =
            (struct requirement){span_first(key, key_of(policy).size),
                                 span_first(span_from(key, key_of(policy).size), key_of(rule).size),
                                 outcome,
                                 {.limit = REQUIREMENT_ROWS}};
    }
    struct capped_list *files = &requirement->files;
    buffer_append(&totals->lists, span_of(&files, sizeof(struct capped_list *)));
}

static void read_outcomes(struct policy_totals *totals, struct span document)
{
    totals->counts.size = 0;
    totals->lists.size = 0;
    struct value_cursor policies = policy_outcomes(document);
    for (struct policy_outcome policy; policy_outcome_next(&policies, &policy);) {
        uint64_t *counts = get_within(totals, &totals->policies, key_of(&policy), POLICY_LIMIT);
        if (counts) {
            counts += policy.outcome;
            buffer_append(&totals->counts, span_of(&counts, sizeof(uint64_t *)));
        }
        struct requirement_cursor rules = requirements_of(&policy);
        for (struct policy_outcome rule; policy.outcome != OUTCOME_PASS && next_unmet(&rules, &rule);) {
            note_requirement(totals, &policy, &rule);
        }
    }
}

static void count_file(struct policy_totals *totals, int64_t state)
{
    totals->judged++;
    for (size_t index = 0; index < totals->counts.size / sizeof(uint64_t *); index++) {
        ++*((uint64_t **)totals->counts.data)[index];
    }
    for (size_t index = 0; index < totals->lists.size / sizeof(struct capped_list *); index++) {
        capped_list_add_once(((struct capped_list **)totals->lists.data)[index], state);
    }
}

/* Files with the same outcomes share a document, which is read once. */
static void gather(struct page *page, struct policy_totals *totals)
{
    struct query files = states_with_policies(page->database, page->scan);
    for (int64_t state = 0, document = 0, last = 0; states_next_pair(&files, &state, &document);
         last = document) {
        if (document != last) {
            read_outcomes(totals, states_document(page->database, document));
        }
        count_file(totals, state);
    }
}

static struct span plain(struct buffer *text, struct span json)
{
    value_string(text, value_from_json(json));
    return buffer_span(text);
}

static void add_reason(struct page *page, struct buffer *cell, const struct policy_outcome *rule)
{
    static const char *const names[] = {"field", "operator", "expected", "actual", "reason"};
    const struct stored_value stored[] = {rule->field, rule->comparison, rule->expected, rule->actual,
                                          rule->reason};
    struct buffer texts[COUNT_OF(names)] = {0};
    struct value values[COUNT_OF(names) + 1] = {0};
    for (size_t index = 0; index < COUNT_OF(names); index++) {
        values[index] = TEXT(names[index], plain(&texts[index], stored[index].json));
    }
    page_fill(page, cell, "reason", values);
    for (size_t index = 0; index < COUNT_OF(names); index++) {
        buffer_free(&texts[index]);
    }
}

/* Returns `count` and the number of single rules that are not met. */
static size_t add_reasons(struct page *page, struct buffer *cell, const struct policy_outcome *outcome,
                          size_t count, size_t depth)
{
    if (!value_exists(outcome->rules)) {
        if (count < REASON_LIMIT) {
            add_reason(page, cell, outcome);
        }
        return count + 1;
    }
    struct requirement_cursor rules = requirements_of(outcome);
    for (struct policy_outcome rule; depth < DEPTH_LIMIT && next_unmet(&rules, &rule);) {
        count = add_reasons(page, cell, &rule, count, depth + 1);
    }
    return count;
}

static void describe(struct page *page, struct buffer *cell, const struct record *record, int64_t earlier,
                     const void *subject)
{
    (void)earlier;
    const struct requirement *requirement = subject;
    struct value_cursor policies = policy_outcomes(record->policies);
    size_t count = 0;
    for (struct policy_outcome policy; policy_outcome_next(&policies, &policy);) {
        struct requirement_cursor rules = requirements_of(&policy);
        for (struct policy_outcome rule;
             span_equals(key_of(&policy), requirement->policy) && next_unmet(&rules, &rule);) {
            if (span_equals(key_of(&rule), requirement->name)) {
                count = add_reasons(page, cell, &rule, count, 0);
            }
        }
    }
    if (count > REASON_LIMIT) {
        FILL(page, cell, "messages-rest", NUMBER("rest", count - REASON_LIMIT));
    }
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
        MARKUP("label", page_words(page, "outcome", outcome_name(requirement->outcome))));
    uint64_t rest = capped_list_put(page, &requirement->files, end, "found", describe, requirement);
    PUT(page, "requirement-end", NUMBER("rest", rest), NUMBER("fails", requirement->outcome == OUTCOME_FAIL));
    buffer_free(&policy);
    buffer_free(&name);
}

static void put_requirements(struct page *page, struct policy_totals *totals)
{
    size_t count = totals->requirements.count;
    struct requirement *sorted = must_allocate((count + 1) * sizeof *sorted);
    size_t weights = 0;
    for (size_t index = 0; index < count; index++) {
        sorted[index] = *(const struct requirement *)map_value_at(&totals->requirements, index);
        weights += capped_list_weight(&sorted[index].files);
    }
    qsort(sorted, count, sizeof *sorted, by_gravity);
    PUT(page, "requirements", NUMBER("count", count));
    for (size_t index = 0; index < count; index++) {
        if (page_is_full(page)) {
            totals->is_cut = true;
        } else {
            put_requirement(page, &sorted[index], capped_list_end(page, &sorted[index].files, &weights));
        }
        buffer_free(&sorted[index].files.kept);
    }
    free(sorted);
}

static void put_totals(struct page *page, struct policy_totals *totals)
{
    PUT(page, "policies", NUMBER("judged", totals->judged));
    struct buffer name = {0};
    for (size_t index = 0; index < totals->policies.count && !page_is_full(page); index++) {
        const uint64_t *counts = map_value_at(&totals->policies, index);
        PUT(page, "policy", TEXT("name", plain(&name, map_key_at(&totals->policies, index))),
            NUMBER("fail", counts[OUTCOME_FAIL]), NUMBER("warn", counts[OUTCOME_WARN]),
            NUMBER("info", counts[OUTCOME_INFO]), NUMBER("pass", counts[OUTCOME_PASS]));
    }
    buffer_free(&name);
    totals->is_cut |= page_is_full(page);
    put_requirements(page, totals);
    PUT(page, "policies-end", NUMBER("cut", totals->is_cut));
}

static void write_policies(struct page *page)
{
    struct policy_totals totals = {.policies.value_size = OUTCOME_COUNT * sizeof(uint64_t),
                                   .requirements.value_size = sizeof(struct requirement)};
    gather(page, &totals);
    if (totals.judged) {
        put_totals(page, &totals);
    } else {
        PUT(page, "policies-none");
    }
    FILL(page, &page->glance, "policies-glance", NUMBER("judged", totals.judged),
         NUMBER("failures", scan_policy_failures(page->database, page->scan)));
    map_clear(&totals.policies);
    map_clear(&totals.requirements);
    buffer_free(&totals.key);
    buffer_free(&totals.counts);
    buffer_free(&totals.lists);
}

const struct section policies_section = {template, 700 * KIB, write_policies};
