/* Findings grouped by rule, the gravest first. */
#include "report/export/html/capped_list.h"

#include "report/store/totals.h"

#include <stdlib.h>

#define RULE_LIMIT 1000
#define MESSAGES_SHOWN 3

static const char template[] = {
#include "report/export/html/problems.html.inc"
};

/* What a rule means for its files, the gravest first. */
enum level {
    LEVEL_MALFORMED,
    LEVEL_INVALID,
    LEVEL_FAILURE,
    LEVEL_WARNING,
    LEVEL_INFO,
    LEVEL_COUNT
};

static const struct {
    const char *name;
    size_t rows;
} levels[LEVEL_COUNT] = {
    {"malformed", LISTING_ROWS},
    {"invalid", LISTING_ROWS},
    {"error", LISTING_ROWS},
    {"warning", 200},
    {"info", 50},
};

struct group {
    int64_t rule;
    enum level level;
    struct capped_list files;
};

struct problems {
    struct group groups[RULE_LIMIT];
    size_t count;
    uint64_t rules[LEVEL_COUNT]; /* with those past the limit */
    size_t weights;
};

static enum level level_of(enum effect effect)
{
    switch (effect) {
    case EFFECT_MALFORMED:
        return LEVEL_MALFORMED;
    case EFFECT_INVALID:
        return LEVEL_INVALID;
    case EFFECT_FAILURE:
        return LEVEL_FAILURE;
    case EFFECT_WARNING:
        return LEVEL_WARNING;
    default:
        return LEVEL_INFO;
    }
}

static void gather(struct page *page, struct problems *problems)
{
    struct map by_rule = {.value_size = sizeof(struct capped_list *)};
    struct query totals = totals_by_rule(page->database, page->scan);
    for (struct rule_total rule; totals_next_rule(&totals, &rule);) {
        enum level level = level_of(rule.effect);
        problems->rules[level]++;
        if (problems->count < RULE_LIMIT) {
            struct group *group = &problems->groups[problems->count++];
            *group = (struct group){rule.id, level, {.limit = levels[level].rows}};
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
    const char *label = levels[group->level].name;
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
    for (enum level level = 0; level < LEVEL_COUNT; level++) {
        uint64_t rest = problems->rules[level];
        if (rest == 0) {
            continue;
        }
        PUT(page, "level", MARKUP("heading", page_words(page, "level", levels[level].name)));
        for (; group < problems->groups + problems->count && group->level == level; group++) {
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
         NUMBER("warnings", problems->rules[LEVEL_WARNING]), NUMBER("alarms", alarms));
    free(problems);
}

const struct section problems_section = {template, 2800 * KIB, write_problems};
