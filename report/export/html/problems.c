/* Findings grouped by rule, the gravest first. */
#include "report/export/html/capped_list.h"

#include "report/store/totals.h"

#include <stdlib.h>

#define RULE_LIMIT 1000
#define MESSAGES_SHOWN 3

static const char template[] = {
#include "report/export/html/problems.html.inc"
};

static const size_t listed_files[GRAVITY_COUNT] = {
    [GRAVITY_LOST] = LISTING_ROWS,    [GRAVITY_PERHAPS_LOST] = LISTING_ROWS,
    [GRAVITY_FAILURE] = LISTING_ROWS, [GRAVITY_INTACT] = LISTING_ROWS,
    [GRAVITY_WARNING] = 200,          [GRAVITY_INFO] = 50,
};

struct group {
    int64_t rule;
    enum gravity gravity;
    struct capped_list files;
};

struct problems {
    struct group groups[RULE_LIMIT];
    size_t count;
    uint64_t rules[GRAVITY_COUNT]; /* with those past the limit */
    size_t weights;
};

static void gather(struct page *page, struct problems *problems)
{
    struct map by_rule = {.value_size = sizeof(struct capped_list *)};
    struct query totals = totals_by_rule(page->database, page->scan);
    for (struct rule_total rule; totals_next_rule(&totals, &rule);) {
        enum gravity gravity = rule.gravity;
        problems->rules[gravity]++;
        if (problems->count < RULE_LIMIT) {
            struct group *group = &problems->groups[problems->count++];
            *group = (struct group){rule.id, gravity, {.limit = listed_files[gravity]}};
            *(struct capped_list **)map_get(&by_rule, span_of(&group->rule, sizeof group->rule)) =
                &group->files;
        }
    }
    capped_list_add_findings(page, &by_rule);
    map_clear(&by_rule);
    for (size_t index = 0; index < problems->count; index++) {
        problems->weights += capped_list_weight(&problems->groups[index].files);
    }
}

static void describe(struct page *page, struct buffer *cell, const struct record *record, int64_t earlier,
                     const void *rule)
{
    (void)earlier;
    uint64_t shown = 0;
    uint64_t occurrences = 0;
    for (const struct record_finding *item = record->findings;
         item < record->findings + record->finding_count; item++) {
        if (strcmp(item->rule->id, rule) == 0) {
            occurrences += item->count;
            if (shown < MESSAGES_SHOWN) {
                FILL(page, cell, "message", STRING("message", item->message));
                shown++;
            }
        }
    }
    if (occurrences > shown) {
        FILL(page, cell, "messages-rest", NUMBER("rest", occurrences - shown));
    }
}

static void put_group(struct page *page, struct group *group, size_t end)
{
    const struct rule *rule = loader_rule(&page->loader, group->rule);
    if (!rule) {
        return;
    }
    const char *label = page_gravity_name(group->gravity);
    PUT(page, "rule", STRING("rule", rule->id), STRING("summary", rule->summary),
        STRING("advice", rule->advice), STRING("clause", rule->clause ? rule->clause : ""),
        STRING("class", label), MARKUP("label", page_words(page, "status", label)),
        NUMBER("files", group->files.total));
    uint64_t rest = capped_list_put(page, &group->files, end, "found", describe, rule->id);
    PUT(page, "rule-end", NUMBER("rest", rest), STRING("rule", rule->id));
}

static void write_problems(struct page *page)
{
    struct problems *problems = must_allocate(sizeof *problems);
    gather(page, problems);
    uint64_t alarms = page->alarms.all + page->other_alarms;
    PUT(page, "problems", NUMBER("files", tally_problems(&page->all)), NUMBER("alarms", alarms));
    struct group *group = problems->groups;
    for (enum gravity gravity = 0; gravity < GRAVITY_COUNT; gravity++) {
        uint64_t rest = problems->rules[gravity];
        if (rest == 0) {
            continue;
        }
        PUT(page, "level", MARKUP("heading", page_words(page, "level", page_gravity_name(gravity))));
        for (; group < problems->groups + problems->count && group->gravity == gravity; group++) {
            if (!page_is_full(page)) {
                put_group(page, group, capped_list_end(page, &group->files, &problems->weights));
                rest--;
            }
            buffer_free(&group->files.kept);
        }
        PUT(page, "level-end", NUMBER("rest", rest));
    }
    PUT(page, "section-end");
    FILL(page, &page->glance, "problems-glance", NUMBER("files", tally_problems(&page->all)),
         NUMBER("warnings", problems->rules[GRAVITY_WARNING]), NUMBER("alarms", alarms));
    free(problems);
}

const struct section problems_section = {template, 2800 * KIB, write_problems};
