/* Judges a record, and writes the outcome of every rule as JSON. */
#include "report/compare/policy/policy.h"

#include "report/compare/manifest/fields.h"
#include "report/compare/policy/companion.h"
#include "report/compare/policy/fields.h"
#include "report/compare/policy/number.h"
#include "report/write/json_writer.h"

struct judging {
    const struct record *record;
    struct policy_files files;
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

/* As numbers where both are, so that 25 is 25.000; else as bytes. Blanks at either end do not count. */
static int compare(const char *actual_text, const char *expected_text)
{
    struct span actual = field_trim(span_of_string(actual_text));
    struct span expected = field_trim(span_of_string(expected_text));
    long double left = 0;
    long double right = 0;
    const size_t exact_digits = 18;
    bool are_long = actual.size > exact_digits && actual.size == expected.size; /* such as a UID */
    if (!are_long && policy_decimal(actual, &left) && policy_decimal(expected, &right)) {
        return (left > right) - (left < right);
    }
    int order =
        strncmp((const char *)actual.data, (const char *)expected.data, min_u64(actual.size, expected.size));
    return order ? order : (actual.size > expected.size) - (actual.size < expected.size);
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

/* A value is not compared with itself, unless the rule picks it by number as its source. */
static bool is_own_source(const struct policy_node *rule, const struct field_reading *actual, size_t index,
                          const struct field_reading *expected, size_t other)
{
    const size_t size = sizeof(uint64_t);
    bool is_picked = rule->source.track && (rule->selector.track || rule->selector.needs_all);
    return rule->source.field && !is_picked && fields_are_same(&rule->selector, &rule->source) &&
           memcmp(actual->places.data + index * size, expected->places.data + other * size, size) == 0;
}

struct value_tally {
    size_t compared;
    size_t passed;
};

static struct value_tally tally_values(struct judging *judging, const struct policy_node *rule,
                                       const struct field_reading *actual,
                                       const struct field_reading *expected)
{
    struct value_tally tally = {0};
    for (size_t index = 0; index < actual->values.count; index++) {
        size_t compared = 0;
        size_t agreed = 0;
        for (size_t other = 0; other < expected->values.count; other++) {
            if (!is_own_source(rule, actual, index, expected, other)) {
                compared++;
                agreed += holds(judging, rule, actual->values.items[index], expected->values.items[other]);
            }
        }
        tally.compared += compared > 0;
        tally.passed += agreed && (agreed == compared || !rule->source.needs_all);
    }
    return tally;
}

/* MediaInfo's fields are judged as in MediaConch: one track that passes is enough unless the rule asks for
 * all, and a comparison passes over the tracks that lack the field. Ours are often lists, in which no item
 * may hold what is forbidden, and there "all" means every track. */
static bool passes(struct judging *judging, const struct policy_node *rule,
                   const struct field_reading *actual, const struct field_reading *expected)
{
    struct value_tally tally = tally_values(judging, rule, actual, expected);
    size_t count = actual->values.count;
    bool is_mediainfo = field_is_mediainfo(&rule->selector);
    if (rule->comparison == OPERATOR_MUST_NOT_EXIST) {
        return rule->selector.says_any && is_mediainfo ? actual->lacking > 0 : count == 0;
    }
    if (rule->comparison == OPERATOR_MUST_NOT_MATCH ||
        (rule->comparison == OPERATOR_MUST_NOT_CONTAIN && !is_mediainfo)) {
        return tally.passed == count;
    }
    if (!tally.passed) {
        return count == 0 && rule->comparison == OPERATOR_MUST_NOT_START_WITH;
    }
    bool may_lack =
        is_mediainfo ? rule->comparison != OPERATOR_EXISTS : rule->comparison == OPERATOR_MUST_NOT_START_WITH;
    return !rule->selector.needs_all || (tally.passed == tally.compared && (may_lack || !actual->lacking));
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
    struct field_reading actual = {0};
    struct field_reading expected = {0};
    judging->obstacle = field_read(&rule->selector, judging->record, &actual);
    if (rule->source.field) {
        const char *obstacle = field_read(&rule->source, judging->record, &expected);
        judging->obstacle = obstacle ? obstacle : judging->obstacle;
    } else {
        string_list_add(&expected.values,
                        span_of_string(rule->comparison > OPERATOR_MUST_NOT_EXIST ? rule->value : ""));
    }
    bool is_passed = passes(judging, rule, &actual, &expected) && !judging->obstacle;
    if (!is_passed) {
        json_string_or_null(judging->json, "field", rule->selector.field);
        json_string_or_null(judging->json, "tracktype", rule->selector.track_type);
        json_string_or_null(judging->json, "operator", operator_names[rule->comparison]);
        add_joined(judging->json, "expected", &expected.values);
        add_joined(judging->json, "actual", &actual.values);
        json_string_or_null(judging->json, "reason", judging->obstacle);
    }
    field_reading_free(&actual);
    field_reading_free(&expected);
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

/* Of the <findings> that a file must pass, the one that is hardest on the rule; or -1 if there is none. */
static int strictest_findings(const struct policy_node *node, const struct rule *rule)
{
    int outcome = node->kind == NODE_FINDINGS ? (int)outcome_of(node, rule) : -1;
    for (const struct policy_node *child = node->children; child && node->kind == NODE_AND;
         child = child->next) {
        int of_child = strictest_findings(child, rule);
        outcome = of_child > outcome ? of_child : outcome;
    }
    return outcome < (int)node->level ? outcome : (int)node->level;
}

enum outcome policy_set_weigh_error(const struct policy_set *set, const struct record *record,
                                    const struct rule *rule)
{
    int outcome = -1;
    for (struct policy_node *policy = set->first; policy; policy = policy->next) {
        int of_policy = policy_takes(set, policy, record) ? strictest_findings(policy, rule) : -1;
        outcome = of_policy > outcome ? of_policy : outcome;
    }
    return outcome < 0 || rule->effect == EFFECT_FAILURE ? OUTCOME_FAIL : (enum outcome)outcome;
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

static enum outcome judge_companion(struct judging *judging, const struct policy_node *companion)
{
    struct policy_files files = judging->files;
    struct buffer path = {0};
    buffer_append(&path, judging->record->directory);
    companion_add_path(&path, companion->value, judging->record);
    bool is_there = files.has_content && files.has_content(files.self, buffer_string(&path));
    if (!is_there) {
        json_string(judging->json, "field", COMPANION_FIELD);
        json_string(judging->json, "operator", operator_names[OPERATOR_EXISTS]);
        json_string(judging->json, "expected", buffer_string(&path) + judging->record->directory.size);
        json_string_or_null(judging->json, "reason",
                            files.has_content ? NULL : "only 'assay verify' seeks companions");
    }
    buffer_free(&path);
    return is_there ? OUTCOME_PASS : OUTCOME_FAIL;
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
    if (node->kind == NODE_OR && outcome != OUTCOME_PASS) {
        json_string(judging->json, "type", "or");
    }
    return outcome;
}

static enum outcome judge_by_kind(struct judging *judging, const struct policy_node *node)
{
    switch (node->kind) {
    case NODE_RULE:
        return judge_rule(judging, node);
    case NODE_FINDINGS:
        return judge_findings(judging, node);
    case NODE_COMPANION:
        return judge_companion(judging, node);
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

void policy_set_apply(struct policy_set *set, struct record *record)
{
    struct json_writer json = {.output = &set->outcomes};
    struct judging judging = {.record = record, .files = set->files, .json = &json};
    bool has_applied = false;
    set->outcomes.size = 0;
    record->fails_policy = false;
    json_begin_array(&json, NULL);
    for (struct policy_node *policy = set->first; policy; policy = policy->next) {
        if (policy_takes(set, policy, record)) {
            has_applied = true;
            record->fails_policy |= judge(&judging, policy) == OUTCOME_FAIL;
        }
    }
    json_end(&json);
    record->policies = has_applied ? buffer_span(&set->outcomes) : SPAN("");
}
