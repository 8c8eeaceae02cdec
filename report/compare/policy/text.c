/* A record's policy outcomes, for people. */
#include "report/compare/policy/policy.h"

#include "report/record/json_members.h"
#include "report/write/style.h"

#define INDENT 4

/* Stored outcomes may have been edited by hand. */
#define DEPTH_LIMIT 300

/* Appends `before` and the member's value, if it has one. */
static bool add_member(struct buffer *text, const char *before, struct span node, const char *name)
{
    struct span json = json_member(node, name);
    if (json.size == 0 || span_equals(json, SPAN("null"))) {
        return false;
    }
    struct buffer plain = {0};
    json_add_plain(&plain, json);
    buffer_add_string(text, before);
    style_add(text, false, TONE_PLAIN, buffer_span(&plain));
    buffer_free(&plain);
    return true;
}

static void add_nodes(struct buffer *text, struct span nodes, bool colour, int depth)
{
    for (struct span node; depth < DEPTH_LIMIT && json_next_item(&nodes, &node);) {
        struct span outcome = span_first(span_from(json_member(node, "outcome"), 1), strlen("pass"));
        bool is_pass = span_equals(outcome, SPAN("pass"));
        if (is_pass && depth > 0) {
            continue;
        }
        buffer_printf(text, "%*s%s", INDENT + 2 * depth, "", depth ? "" : "policy ");
        style_add(text, colour,
                  is_pass                              ? TONE_GOOD
                  : span_equals(outcome, SPAN("fail")) ? TONE_BAD
                                                       : TONE_DOUBTFUL,
                  outcome);
        add_member(text, ": ", node, "name");
        bool is_rule = add_member(text, " (expected ", node, "field");
        add_member(text, " ", node, "operator");
        add_member(text, " ", node, "expected");
        if (!add_member(text, is_rule ? "; " : " (", node, "reason")) {
            buffer_add_string(
                text, is_rule && !add_member(text, "; actual: ", node, "actual") ? "; it is absent" : "");
        } else {
            is_rule = true;
        }
        buffer_add_string(text, is_rule ? ")\n" : "\n");
        if (!is_pass) {
            add_nodes(text, json_member(node, "rules"), colour, depth + 1);
        }
    }
}

void policy_add_text(struct buffer *text, struct span policies, bool colour)
{
    add_nodes(text, policies, colour, 0);
}

bool policies_all_pass(struct span policies)
{
    for (struct span node; json_next_item(&policies, &node);) {
        if (!span_equals(json_member(node, "outcome"), SPAN("\"pass\""))) {
            return false;
        }
    }
    return true;
}
