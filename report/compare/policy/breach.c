/* What a policy asked of a file and what was found, in words for someone who has not read the policy. */
#include "report/compare/policy/policy.h"

#include "report/compare/policy/node.h"

static const char *const operator_words[OPERATOR_COUNT] = {
    [OPERATOR_EXISTS] = "to be present",
    [OPERATOR_MUST_NOT_EXIST] = "to be absent",
    [OPERATOR_EQUAL] = "to be",
    [OPERATOR_NOT_EQUAL] = "not to be",
    [OPERATOR_LESS] = "to be less than",
    [OPERATOR_LESS_OR_EQUAL] = "to be at most",
    [OPERATOR_GREATER] = "to be more than",
    [OPERATOR_GREATER_OR_EQUAL] = "to be at least",
    [OPERATOR_STARTS_WITH] = "to start with",
    [OPERATOR_MUST_NOT_START_WITH] = "not to start with",
    [OPERATOR_CONTAINS] = "to contain",
    [OPERATOR_MUST_NOT_CONTAIN] = "not to contain",
    [OPERATOR_MATCHES] = "to fit the pattern",
    [OPERATOR_MUST_NOT_MATCH] = "not to fit the pattern",
};

struct breach_words {
    const struct record *record;
    struct buffer asked;
    struct buffer found;
    struct buffer piece;
};

/* "the image bits per sample" for image.bits_per_sample. */
static void add_field(struct buffer *text, const struct policy_outcome *rule)
{
    buffer_add_string(text, "the ");
    size_t start = text->size;
    if (value_exists(rule->track_type) && !value_is(rule->track_type, "General")) {
        value_add_text(text, rule->track_type);
        buffer_add_byte(text, ' ');
    }
    value_add_text(text, rule->field);
    for (size_t index = start; index < text->size; index++) {
        if (text->data[index] == '.' || text->data[index] == '_') {
            text->data[index] = ' ';
        }
    }
}

/* Each thing that was found is said once, however many alternatives it fails. */
static void keep_piece(struct breach_words *words)
{
    buffer_add_string(&words->piece, "; ");
    if (span_find(buffer_span(&words->found), buffer_span(&words->piece)) == words->found.size) {
        buffer_append(&words->found, buffer_span(&words->piece));
    }
    words->piece.size = 0;
}

/* The outcome names the findings by their ids. */
static void describe_findings(struct breach_words *words, const struct policy_outcome *rule)
{
    struct buffer ids = {0};
    value_string(&ids, rule->actual);
    buffer_add_string(&words->asked, "a file without such faults");
    for (size_t index = 0; index < words->record->finding_count; index++) {
        const struct record_finding *finding = &words->record->findings[index];
        if (list_has_word(buffer_string(&ids), span_of_string(finding->rule->id)) &&
            !status_is_problem(effect_status(finding->rule->effect)) &&
            !record_repeats_rule(words->record, index)) {
            buffer_add_string(&words->piece, finding->message);
            keep_piece(words);
        }
    }
    buffer_free(&ids);
}

static void describe_comparison(struct breach_words *words, const struct policy_outcome *rule)
{
    add_field(&words->asked, rule);
    for (size_t index = 0; index < OPERATOR_COUNT; index++) {
        if (value_is(rule->comparison, operator_names[index])) {
            buffer_printf(&words->asked, " %s%s", operator_words[index],
                          value_exists(rule->expected) ? " " : "");
        }
    }
    value_add_text(&words->asked, rule->expected);
    add_field(&words->piece, rule);
    buffer_add_string(&words->piece, value_exists(rule->actual) ? " is " : " is absent");
    value_add_text(&words->piece, rule->actual);
}

static void describe_rule(struct breach_words *words, const struct policy_outcome *rule)
{
    if (value_is(rule->field, "findings") &&
        value_is(rule->comparison, operator_names[OPERATOR_MUST_NOT_EXIST])) {
        describe_findings(words, rule);
        return;
    }
    if (value_is(rule->field, COMPANION_FIELD)) {
        buffer_add_string(&words->asked, "the accompanying file ");
        value_add_text(&words->asked, rule->expected);
        buffer_add_string(&words->piece, "no such file, or an empty one");
    } else if (words->record->status == STATUS_MALFORMED && !value_exists(rule->actual)) {
        return; /* The damage may hide the value, and is a fault of its own. */
    } else {
        describe_comparison(words, rule);
    }
    if (value_exists(rule->reason)) {
        words->piece.size = 0;
        buffer_add_string(&words->piece, "this cannot be judged: ");
        value_add_text(&words->piece, rule->reason);
    }
    keep_piece(words);
}

static void describe(struct breach_words *words, const struct policy_outcome *node)
{
    if (!value_exists(node->rules)) {
        describe_rule(words, node);
        return;
    }
    const char *joint = "";
    struct value_cursor rules = value_items(node->rules);
    for (struct policy_outcome rule; policy_outcome_next(&rules, &rule);) {
        if (rule.outcome != OUTCOME_PASS) {
            buffer_add_string(&words->asked, joint);
            describe(words, &rule);
            joint = value_is(node->type, "or") ? ", or " : " and ";
        }
    }
}

struct breach_search {
    const struct record *record;
    void (*visit)(void *self, const struct policy_breach *breach);
    void *self;
};

static void tell(const struct breach_search *search, const struct policy_outcome *node, enum outcome outcome)
{
    struct breach_words words = {.record = search->record};
    describe(&words, node);
    /* The policy's own name for a choice or a pattern says more than its parts do. */
    if (value_string(&words.piece, node->name)[0]) {
        if (!value_exists(node->rules) && !value_is(node->comparison, operator_names[OPERATOR_MATCHES])) {
            buffer_printf(&words.piece, " (%s)", buffer_string(&words.asked));
        }
        words.asked.size = 0;
        buffer_append(&words.asked, buffer_span(&words.piece));
    }
    words.found.size -= min_u64(words.found.size, strlen("; "));
    if (words.found.size) {
        search->visit(search->self, &(struct policy_breach){outcome, buffer_string(&words.asked),
                                                            buffer_string(&words.found)});
    }
    buffer_free(&words.asked);
    buffer_free(&words.found);
    buffer_free(&words.piece);
}

/* `cap` is the outcome of the parent, which no breach in it can pass. */
static void search_nodes(const struct breach_search *search, struct value_cursor nodes, enum outcome cap)
{
    for (struct policy_outcome node; policy_outcome_next(&nodes, &node);) {
        enum outcome outcome = node.outcome < cap ? node.outcome : cap;
        if (outcome < OUTCOME_WARN) {
            continue;
        }
        if (value_exists(node.rules) && !value_is(node.type, "or")) {
            search_nodes(search, value_items(node.rules), outcome);
        } else {
            tell(search, &node, outcome);
        }
    }
}

void policy_each_breach(const struct record *record,
                        void (*visit)(void *self, const struct policy_breach *breach), void *self)
{
    search_nodes(&(struct breach_search){record, visit, self}, policy_outcomes(record->policies),
                 OUTCOME_FAIL);
}
