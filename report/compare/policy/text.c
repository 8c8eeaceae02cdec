/* A record's policy outcomes, for people. */
#include "report/compare/policy/policy.h"

#include "report/record/policy_outcome.h"
#include "report/write/style.h"

#define INDENT 4

/* Stored outcomes may have been edited by hand. */
#define DEPTH_LIMIT 300

/* Appends `before` and the value, if there is one. */
static void add_part(struct buffer *text, const char *before, struct stored_value value)
{
    if (value_exists(value)) {
        struct buffer plain = {0};
        value_add_text(&plain, value);
        buffer_add_string(text, before);
        style_add(text, false, TONE_PLAIN, buffer_span(&plain));
        buffer_free(&plain);
    }
}

static void add_explanation(struct buffer *text, const struct policy_outcome *node)
{
    if (value_exists(node->field)) {
        add_part(text, " (expected ", node->field);
        add_part(text, " ", node->comparison);
        add_part(text, " ", node->expected);
        if (value_exists(node->reason)) {
            add_part(text, "; ", node->reason);
        } else if (value_exists(node->actual)) {
            add_part(text, "; actual: ", node->actual);
        } else {
            buffer_add_string(text, "; it is absent");
        }
        buffer_add_byte(text, ')');
    } else if (value_exists(node->reason)) {
        add_part(text, " (", node->reason);
        buffer_add_byte(text, ')');
    }
}

static void add_nodes(struct buffer *text, struct value_cursor nodes, bool colour, int depth)
{
    static const enum tone tones[OUTCOME_COUNT] = {[OUTCOME_PASS] = TONE_GOOD,
                                                   [OUTCOME_INFO] = TONE_DOUBTFUL,
                                                   [OUTCOME_WARN] = TONE_DOUBTFUL,
                                                   [OUTCOME_FAIL] = TONE_BAD};
    for (struct policy_outcome node; depth < DEPTH_LIMIT && policy_outcome_next(&nodes, &node);) {
        if (node.outcome == OUTCOME_PASS && depth > 0) {
            continue;
        }
        buffer_printf(text, "%*s%s", INDENT + 2 * depth, "", depth ? "" : "policy ");
        style_add(text, colour, tones[node.outcome], span_of_string(outcome_name(node.outcome)));
        add_part(text, ": ", node.name);
        add_explanation(text, &node);
        buffer_add_byte(text, '\n');
        if (node.outcome != OUTCOME_PASS) {
            add_nodes(text, value_items(node.rules), colour, depth + 1);
        }
    }
}

void policy_add_text(struct buffer *text, struct span policies, bool colour)
{
    add_nodes(text, policy_outcomes(policies), colour, 0);
}

bool policies_all_pass(struct span policies)
{
    struct value_cursor nodes = policy_outcomes(policies);
    for (struct policy_outcome node; policy_outcome_next(&nodes, &node);) {
        if (node.outcome != OUTCOME_PASS) {
            return false;
        }
    }
    return true;
}
