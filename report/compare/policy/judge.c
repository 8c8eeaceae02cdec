/* Judges a record, and writes the outcome of every rule as JSON. */
#include "report/compare/policy/policy.h"

#include "io/os/path.h"
#include "report/compare/policy/fields.h"
#include "report/write/json_writer.h"

#include <stdlib.h>

struct judging {
    const struct record *record;
    struct json_writer *json;
    const char *obstacle; /* why the present rule cannot be judged */
};

static enum outcome worse(enum outcome left, enum outcome right)
{
    return left > right ? left : right;
}

static enum outcome better(enum outcome left, enum outcome right)
{
    return left < right ? left : right;
}

static bool parse_decimal(const char *text, long double *number)
{
    char *end = NULL;
    *number = strtold(text, &end);
    return end != text && !*end && !text[strspn(text, "0123456789+-.")];
}

/* As numbers where both are, so that 25 is 25.000; else as bytes. */
static int compare(const char *actual, const char *expected)
{
    long double left = 0;
    long double right = 0;
    const size_t exact_digits = 18;
    bool are_long = strlen(actual) > exact_digits && strlen(actual) == strlen(expected); /* such as a UID */
    if (!are_long && parse_decimal(actual, &left) && parse_decimal(expected, &right)) {
        return (left > right) - (left < right);
    }
    return strcmp(actual, expected);
}

static bool matches(struct judging *judging, const struct policy_node *rule, const char *actual)
{
    pcre2_match_data *match = must_have(pcre2_match_data_create(1, NULL));
    int result = pcre2_match(rule->pattern, (PCRE2_SPTR)actual, PCRE2_ZERO_TERMINATED, 0, 0, match, NULL);
    pcre2_match_data_free(match);
    if (result < PCRE2_ERROR_NOMATCH) {
        judging->obstacle = "the regular expression takes too many steps";
    }
    return result >= 0;
}

static bool holds(struct judging *judging, const struct policy_node *rule, const char *actual,
                  const char *expected)
{
    switch (rule->comparison) {
    case OPERATOR_EQUAL:
    case OPERATOR_NOT_EQUAL:
        return (compare(actual, expected) == 0) == (rule->comparison == OPERATOR_EQUAL);
    case OPERATOR_LESS:
    case OPERATOR_GREATER_OR_EQUAL:
        return (compare(actual, expected) < 0) == (rule->comparison == OPERATOR_LESS);
    case OPERATOR_GREATER:
    case OPERATOR_LESS_OR_EQUAL:
        return (compare(actual, expected) > 0) == (rule->comparison == OPERATOR_GREATER);
    case OPERATOR_STARTS_WITH:
    case OPERATOR_MUST_NOT_START_WITH:
        return (strncmp(actual, expected, strlen(expected)) == 0) ==
               (rule->comparison == OPERATOR_STARTS_WITH);
    case OPERATOR_CONTAINS:
    case OPERATOR_MUST_NOT_CONTAIN:
        return (strstr(actual, expected) != NULL) == (rule->comparison == OPERATOR_CONTAINS);
    case OPERATOR_MATCHES:
    case OPERATOR_MUST_NOT_MATCH:
        return matches(judging, rule, actual) == (rule->comparison == OPERATOR_MATCHES);
    default:
        return rule->comparison == OPERATOR_EXISTS;
    }
}

static bool forbids(enum policy_comparison comparison)
{
    return comparison == OPERATOR_MUST_NOT_EXIST || comparison == OPERATOR_MUST_NOT_START_WITH ||
           comparison == OPERATOR_MUST_NOT_CONTAIN || comparison == OPERATOR_MUST_NOT_MATCH;
}

/* As in MediaConch, one track that passes is enough, unless the rule asks for all. What is forbidden by an
 * operator that MediaConch lacks must be absent from every value. */
static bool passes(struct judging *judging, const struct policy_node *rule, const struct string_list *actual,
                   size_t lacking, const struct string_list *expected)
{
    size_t passed = 0;
    for (size_t index = 0; index < actual->count; index++) {
        size_t agreed = 0;
        for (size_t other = 0; other < expected->count; other++) {
            agreed += holds(judging, rule, actual->items[index], expected->items[other]);
        }
        passed += agreed && (agreed == expected->count || !rule->source.needs_all);
    }
    if (forbids(rule->comparison)) {
        return passed == actual->count ||
               (passed && rule->comparison == OPERATOR_MUST_NOT_START_WITH && !rule->selector.needs_all);
    }
    return passed && (!rule->selector.needs_all || passed == actual->count + lacking);
}

static void add_joined(struct json_writer *json, const char *name, const struct string_list *values)
{
    struct buffer text = {0};
    for (size_t index = 0; index < values->count; index++) {
        buffer_printf(&text, "%s%s", index ? " / " : "", values->items[index]);
    }
    json_string_or_null(json, name, buffer_string(&text));
    buffer_free(&text);
}

static enum outcome judge_rule(struct judging *judging, const struct policy_node *rule)
{
    struct string_list actual = {0};
    struct string_list expected = {0};
    size_t lacking = 0;
    judging->obstacle = field_values(&rule->selector, judging->record, &actual, &lacking);
    if (rule->source.field) {
        const char *obstacle = field_values(&rule->source, judging->record, &expected, &(size_t){0});
        judging->obstacle = obstacle ? obstacle : judging->obstacle;
    } else {
        string_list_add(&expected,
                        span_of_string(rule->comparison > OPERATOR_MUST_NOT_EXIST ? rule->value : ""));
    }
    bool is_passed = passes(judging, rule, &actual, lacking, &expected) && !judging->obstacle;
    if (!is_passed) {
        json_string_or_null(judging->json, "field", rule->selector.field);
        json_string_or_null(judging->json, "tracktype", rule->selector.track_type);
        json_string_or_null(judging->json, "operator", operator_names[rule->comparison]);
        add_joined(judging->json, "expected", &expected);
        add_joined(judging->json, "actual", &actual);
        json_string_or_null(judging->json, "reason", judging->obstacle);
    }
    string_list_free(&actual);
    string_list_free(&expected);
    return is_passed ? OUTCOME_PASS : OUTCOME_FAIL;
}

/* The last override that names a rule decides. That a check failed cannot be overridden. */
static enum outcome outcome_of(const struct policy_node *findings, const struct rule *rule)
{
    enum outcome outcome = rule->effect == EFFECT_WARNING ? OUTCOME_WARN : OUTCOME_PASS;
    if (status_is_problem(effect_status(rule->effect))) {
        outcome = OUTCOME_FAIL;
    }
    for (const struct policy_node *override = findings->children; override; override = override->next) {
        outcome =
            override_names(override, rule) && rule->effect != EFFECT_FAILURE ? override->level : outcome;
    }
    return outcome;
}

static enum outcome judge_findings(struct judging *judging, const struct policy_node *findings)
{
    const struct record *record = judging->record;
    enum outcome worst = OUTCOME_PASS;
    struct string_list counted = {0};
    for (size_t index = 0; index < record->finding_count; index++) {
        const struct rule *rule = record->findings[index].rule;
        enum outcome outcome = outcome_of(findings, rule);
        worst = worse(worst, outcome);
        if (outcome != OUTCOME_PASS && !record_repeats_rule(record, index)) {
            string_list_add(&counted, span_of_string(rule->id));
        }
    }
    if (worst != OUTCOME_PASS) {
        json_string_or_null(judging->json, "field", "findings");
        json_string_or_null(judging->json, "operator", operator_names[OPERATOR_MUST_NOT_EXIST]);
        add_joined(judging->json, "actual", &counted);
    }
    string_list_free(&counted);
    return worst;
}

static enum outcome judge(struct judging *judging, const struct policy_node *node);

static enum outcome judge_children(struct judging *judging, const struct policy_node *node)
{
    enum outcome outcome = node->kind == NODE_OR && node->children ? OUTCOME_FAIL : OUTCOME_PASS;
    json_begin_array(judging->json, "rules");
    for (const struct policy_node *child = node->children; child; child = child->next) {
        enum outcome of_child = judge(judging, child);
        outcome = node->kind == NODE_OR ? better(outcome, of_child) : worse(outcome, of_child);
    }
    json_end(judging->json);
    return outcome;
}

static enum outcome judge_by_kind(struct judging *judging, const struct policy_node *node)
{
    switch (node->kind) {
    case NODE_RULE:
        return judge_rule(judging, node);
    case NODE_FINDINGS:
        return judge_findings(judging, node);
    default:
        return judge_children(judging, node);
    }
}

/* libxml2 bounds a policy's nesting at 256, and each level is two of the writer's. */
static enum outcome judge(struct judging *judging, const struct policy_node *node)
{
    json_begin_object(judging->json, NULL);
    json_string(judging->json, "name", node->name);
    enum outcome outcome = OUTCOME_FAIL;
    if (judging->record->status == STATUS_ERROR) {
        json_string(judging->json, "reason", "the file could not be checked");
    } else {
        outcome = better(judge_by_kind(judging, node), node->level);
    }
    json_string(judging->json, "outcome", outcome_name(outcome));
    json_end(judging->json);
    return outcome;
}

/* A file that could not be read has no type, and might be of any. */
static bool applies(const struct policy_node *policy, const struct record *record)
{
    if (record->type != ENTRY_FILE && record->status != STATUS_ERROR) {
        return false;
    }
    bool is_listed = !policy->applies_to[0] || !record->kind.mime[0];
    const char *patterns = policy->applies_to;
    for (struct span word; !is_listed && (word = next_word(&patterns)).size;) {
        char *pattern = must_have(strndup((const char *)word.data, word.size));
        is_listed = pattern_matches_any_case(pattern, record->kind.mime);
        free(pattern);
    }
    return is_listed;
}

void policy_set_apply(struct policy_set *set, struct record *record)
{
    struct json_writer json = {.output = &set->outcomes};
    struct judging judging = {.record = record, .json = &json};
    bool has_applied = false;
    set->outcomes.size = 0;
    record->fails_policy = false;
    json_begin_array(&json, NULL);
    for (const struct policy_node *policy = set->first; policy; policy = policy->next) {
        if (applies(policy, record)) {
            has_applied = true;
            record->fails_policy |= judge(&judging, policy) == OUTCOME_FAIL;
        }
    }
    json_end(&json);
    record->policies = has_applied ? buffer_span(&set->outcomes) : SPAN("");
}
